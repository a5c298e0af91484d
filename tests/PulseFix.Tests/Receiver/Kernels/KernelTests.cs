using System.Numerics;
using System.Runtime.Intrinsics;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Tests.Receiver.Kernels;

/// <summary>Each kernel against its plain form, at both widths. Without AVX-512 the runtime emulates the wide one.</summary>
public sealed class KernelTests
{
    private static readonly IChecks[] Widths = [new Checks<PortableLanes, Vector<float>>(), new Checks<WideLanes, Vector512<float>>()];

    private interface IChecks
    {
        void Filter(int length);

        void Centre(int length);

        void Arithmetic(int length);

        void Rake(int length);

        void Coarsen(int length);

        void Search(int count);
    }

    [Fact]
    public void The_matched_filter_is_a_sliding_dot_product() => AtEachLength(256, (width, length) => width.Filter(length));

    [Fact]
    public void Centring_subtracts_the_offset_and_finds_the_extremes_and_any_NaN() => AtEachLength(256, (width, n) => width.Centre(n));

    [Fact]
    public void Mixing_and_the_dot_product_are_as_defined() => AtEachLength(256, (width, length) => width.Arithmetic(length));

    [Fact]
    public void The_rake_projects_compares_gathers_and_adds_at_its_places() =>
        AtEachLength(3, (width, granules) => width.Rake((granules + 1) * RakeKernels.Granule));

    [Fact]
    public void Coarsening_sums_pairs_and_rounds_to_limited_levels() =>
        AtEachLength(2, (width, granules) => width.Coarsen((granules + 1) * SearchKernels.Granule));

    [Fact]
    public void The_search_finds_the_first_sum_of_either_sign_over_the_threshold() => AtEachLength(600, (width, n) => width.Search(n));

    [Theory]
    [InlineData(64)]
    [InlineData(128)]
    public void The_spectrum_is_that_of_another_implementation(int side)
    {
        var random = new Random(side);
        Complex[] values = [.. Enumerable.Range(0, side * side).Select(_ => new Complex(random.NextSingle() - 0.5, random.NextSingle()))];
        float[] real = [.. values.Select(value => (float)value.Real)], imaginary = [.. values.Select(value => (float)value.Imaginary)];
        Fourier.For(side).Power(real, imaginary);
        MathNet.Numerics.IntegralTransforms.Fourier.Forward(values, MathNet.Numerics.IntegralTransforms.FourierOptions.Matlab);
        Assert.All(values, (value, k) => Assert.Equal(value.Magnitude, Math.Sqrt(real[k]), 0.01));
    }

    [Fact]
    public void Rows_are_combined_squared_and_added_up_as_exponentials()
    {
        int length = 2 * MatrixKernels.Granule;
        double[] rows = [.. Enumerable.Range(0, 2 * (length + 3)).Select(i => Math.Sin(i))], values = new double[length];
        double[] expected = [.. values.Select((_, k) => (rows[k] * Math.Pow((2 * rows[k]) - rows[length + 3 + k], 2)) + rows[k + 1])];
        double[] sums = [.. Enumerable.Repeat(4.0, 2 * length)];
        MatrixKernels.Combine([2, -1], rows, length + 3, values);
        Assert.Equal(expected.Max(), MatrixKernels.Square(values, rows, rows.AsSpan(1)), 1e-12);
        MatrixKernels.AddExponentials(sums, 0.5, values, unit: 1, range: 30);
        Assert.All(sums, (sum, k) => Assert.Equal(2 + (k < length ? Math.Exp(expected[k] - 1) : 0), sum, 1e-9));
    }

    [Fact]
    public void The_Hilbert_matrix_has_its_known_inverse_and_determinant()
    {
        var (inverse, logDeterminant) = MatrixKernels.Invert([.. Enumerable.Range(0, 9).Select(i => 1.0 / ((i / 3) + (i % 3) + 1))], 3, 3);
        Assert.Equal([9, -36, 30, -36, 192, -180, 30, -180, 180], inverse.Select(value => Math.Round(value, 9)));
        Assert.Equal(-Math.Log(2160), logDeterminant, 1e-12);
    }

    private static void AtEachLength(int longest, Action<IChecks, int> check) =>
        Assert.All(Widths, width => Assert.All(Enumerable.Range(0, longest + 1), length => check(width, length)));

    private sealed class Checks<TLanes, TVector> : IChecks
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        private const double Rounding = 1e-4;

        public void Filter(int length)
        {
            float[] taps = Values(1 + (length % 31), 1), samples = Values(length + taps.Length - 1, 2), output = new float[length];
            MatchedFilter.Correlate<TLanes, TVector>(samples, taps, output);
            AssertEach(output, i => taps.Select((tap, k) => tap * samples[i + k]).Sum());
        }

        public void Centre(int length)
        {
            float[] samples = Values(length + 1, length), output = new float[samples.Length];
            var (min, max, sum) = SampleKernels.Centre<TLanes, TVector>(samples, 0.25f, output);
            Assert.Equal((samples.Min(), samples.Max()), (min, max));
            Assert.Equal(output.Sum(), sum, Rounding);
            AssertEach(output, i => samples[i] - 0.25f);
            Assert.Equal(samples.Max(Math.Abs), SampleKernels.Height<TLanes, TVector>(samples));

            samples[length * 7 % samples.Length] = float.NaN;
            Assert.False(float.IsFinite(SampleKernels.Centre<TLanes, TVector>(samples, 0, output).Sum));
        }

        public void Arithmetic(int length)
        {
            float[] x = Values(length, 7), y = Values(length, 8), mixed = [.. y];
            Assert.Equal(x.Zip(y, (a, b) => a * b).Sum(), VectorKernels.Dot<TLanes, TVector>(x, y), Rounding);
            VectorKernels.Mix<TLanes, TVector>(2, x, -3, mixed);
            AssertEach(mixed, i => (2 * x[i]) - (3 * y[i]));
            VectorKernels.AddBoth<TLanes, TVector>(-2, x, 4, y, mixed);
            AssertEach(mixed, i => y[i]);
            if (length > 0 && length % RakeKernels.Granule == 0)
            {
                var (withY, withX) = VectorKernels.Dots<TLanes, TVector>(x, y, x);
                var (mean, spread) = SampleKernels.Spread<TLanes, TVector>(x);
                float[] expected = [x.Zip(y, (a, b) => a * b).Sum(), x.Sum(a => a * a), x.Average(), x.Average(a => Math.Abs(a - mean))];
                AssertEach([withY, withX, mean, spread], i => expected[i]);
            }
        }

        public void Rake(int length)
        {
            float[] samples = Values(1000, 3), rows = Values(300, 4), sums = Values(2 * length, 5);
            Place[] places = [new(3, 1), new(210, 150), new(433, 17), new(700, 64)];
            int[] core = [.. new[] { 0, length - RakeKernels.Granule }.Distinct()];
            var counted = core.SelectMany(start => Enumerable.Range(start, RakeKernels.Granule));
            double Dot(Place[] over, Func<int, float> template) =>
                over.Sum(place => counted.Sum(i => samples[place.Sample + i] * template(place.Row + i)));

            var (prompt, late) = RakeKernels.Project<TLanes, TVector>(samples, rows, places, core);
            Assert.Equal(Dot(places, i => rows[i]), prompt, Rounding);
            Assert.Equal(Dot(places, i => rows[i - 1] - rows[i + 1]), late, Rounding);

            var (first, second) = RakeKernels.Compare<TLanes, TVector>(samples, rows, places, core);
            Assert.Equal(Dot(places[..2], i => rows[i]), first, Rounding);
            Assert.Equal(Dot(places[2..], i => rows[i]), second, Rounding);

            float[] earlier = [.. sums], changed = [.. samples];
            RakeKernels.Gather<TLanes, TVector>(samples, [5, 77], sums);
            AssertEach(sums, i => earlier[i] + samples[5 + i] + samples[77 + i]);
            RakeKernels.Add<TLanes, TVector>(changed, rows, places, length, -2);
            AssertEach(changed, i =>
                samples[i] - (2 * places.Where(p => i >= p.Sample && i < p.Sample + length).Sum(p => rows[p.Row + i - p.Sample])));
        }

        public void Coarsen(int length)
        {
            float[] samples = Values(2 * length, 6), pairs = new float[length];
            SearchKernels.SumPairs<TLanes, TVector>(samples, pairs);
            AssertEach(pairs, i => samples[2 * i] + samples[(2 * i) + 1]);
            Assert.Equal(pairs.Average(Math.Abs), SearchKernels.MeanMagnitude<TLanes, TVector>(pairs), Rounding);

            sbyte[] levels = new sbyte[length];
            SearchKernels.Quantize<TLanes, TVector>(pairs, 4, 5, levels);
            Assert.Equal(pairs.Select(value => (sbyte)Math.Clamp(MathF.Round(4 * value), -5, 5)), levels);
        }

        public void Search(int count)
        {
            const int Threshold = 15;
            int[] offsets = [0, 9, 40, 41];
            sbyte[] levels = [.. Values(count + offsets[^1] + SearchKernels.Granule, count).Select(value => (sbyte)(6 * value))];
            var expected = Enumerable.Range(0, count)
                .Select(i => (Index: i, Score: Math.Abs(offsets.Sum(offset => levels[i + offset]))))
                .FirstOrDefault(start => start.Score > Threshold, (Index: -1, Score: 0));
            Assert.Equal(expected, SearchKernels.FirstAbove<TLanes, TVector>(levels, offsets, count, Threshold));
        }

        private static float[] Values(int count, int seed)
        {
            var random = new Random(seed);
            return [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextSingle()) - 1)];
        }

        private static void AssertEach(float[] actual, Func<int, float> expected)
        {
            for (int i = 0; i < actual.Length; i++)
            {
                Assert.Equal(expected(i), actual[i], Rounding);
            }
        }
    }
}
