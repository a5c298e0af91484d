using PulseFix.Formats;
using PulseFix.Receiver;

if (args is not [var capturePath, var sitePath])
{
    Console.Error.WriteLine("Usage: Decode CAPTURE SITE");
    return 2;
}

using var capture = CaptureReader.Open(capturePath);
var receiver = new SampleReceiver(SiteFile.Read(sitePath), capture.SampleRateHz);
receiver.FrameReceived += frame => Console.WriteLine($"{frame.Anchor}: {frame.Bits.Length} bits, {frame.DriftPpm:F1} ppm");
receiver.FixReady += fix => Console.WriteLine($"{fix.Agent} at {fix.Position}, {fix.Status}");
receiver.NoticeRaised += Console.Error.WriteLine;

// Samples from anywhere else go in the same way: receiver.Push(floats), in blocks of any length.
capture.ReadTo(receiver.Push, receiver.StartBurst);
receiver.Complete();
return 0;
