using System.Globalization;
using CsCheck;
using static PulseFix.Formats.Tests.Resaved;

namespace PulseFix.Formats.Tests.Tables;

public class NumberTextTests
{
    [Fact]
    public void Decimals_are_read_to_the_same_bit_as_the_framework_reads_them() =>
        Gen.Select(Gen.Long[-999_999_999_999_999_999, 999_999_999_999_999_999], Gen.Int[0, 17], Gen.Int[0, 18]).ForAll(
            each =>
            {
                decimal number = decimal.Truncate(each.Item1 / (decimal)Math.Pow(10, each.Item2)) / (decimal)Math.Pow(10, each.Item3);
                string text = number.ToString(CultureInfo.InvariantCulture);
                Assert.True(NumberText.TryReadReal(Utf8(text), out double value, out _));
                Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
            },
            count: 5000);

    [Theory]
    [InlineData("+1.5", 1.5)]
    [InlineData(",5", 0.5)]
    [InlineData("-1,25E-3", -0.00125)]
    [InlineData("\u22122.5", -2.5)]
    [InlineData("1,708,440,111.715", 1708440111.715)]
    [InlineData("1.708.440.111,715", 1708440111.715)]
    [InlineData("1\u00A0234,5", 1234.5)]
    public void Numbers_are_read_as_spreadsheets_write_them(string text, double expected)
    {
        Assert.True(NumberText.TryReadReal(Utf8(text), out double value, out _));
        Assert.Equal(expected, value);
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("1.2.3")]
    [InlineData("1 2")]
    [InlineData("2.5 m")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    public void Anything_else_is_no_number(string text) => Assert.False(NumberText.TryReadReal(Utf8(text), out _, out _));

    [Theory]
    [InlineData("812345678901.0", false)]
    [InlineData("8.12345678901E+11", false)]
    [InlineData("8.123456789010000000e+11", false)]
    [InlineData("812,345,678,901", false)]
    [InlineData("8.1234567890E+11", true)]
    [InlineData("8,12E+11", true)]
    public void A_whole_number_is_rounded_only_if_digits_are_missing(string text, bool expected)
    {
        Assert.True(NumberText.TryReadWhole(Utf8(text), out long value, out bool isRounded));
        Assert.Equal(expected, isRounded);
        Assert.Equal(!expected, value == 812345678901);
    }
}
