//! Console text against the standard library's conversions.

use flashkeep::forward::{Compare, DateStyle};
use flashkeep::log::Channel;
use flashkeep::text::{
    Text, format_channel, format_f32, format_seconds, format_time, parse_channel, parse_comparison,
    parse_f32, parse_number, parse_time,
};

fn string(text: Text) -> String {
    String::from_utf8(text.as_bytes().to_vec()).unwrap()
}

fn parsed_bits(text: &str) -> Option<u32> {
    parse_f32(text.as_bytes()).map(f32::to_bits)
}

/// Both ends of every exponent, and a spread over all bit patterns.
fn bit_patterns() -> impl Iterator<Item = u32> {
    let edges = (0..512u32).flat_map(|field| [0, 1, 0x7F_FFFF].map(|low| field << 23 | low));
    edges.chain((0..8000u32).map(|step| step.wrapping_mul(0x9E37_79B9)))
}

#[test]
fn every_value_reads_back_bit_for_bit() {
    for bits in bit_patterns() {
        let value = f32::from_bits(bits);
        let text = string(format_f32(value));
        assert_eq!(parsed_bits(&text), Some(bits), "{text}");
        if !value.is_nan() {
            assert_eq!(text.parse::<f32>().unwrap().to_bits(), bits, "{text}");
        }
    }
}

#[test]
fn values_print_as_they_were_typed() {
    let typed = "0 -0 1 23.7 -0.02045836 1018.37 100 0.001 16777216 0.000000001 1e-10 1e16 \
                 3.4028235e38 1e-45 inf -inf NaN 0xffc00000 0x7f800001";
    for text in typed.split(' ') {
        let value = parse_f32(text.as_bytes()).unwrap();
        assert_eq!(string(format_f32(value)), text);
    }
}

#[test]
fn midpoints_and_their_neighbours_round_as_the_standard_library_does() {
    for bits in bit_patterns().filter(|&bits| bits < 0x7F7F_FFFF) {
        let middle = (f64::from(f32::from_bits(bits)) + f64::from(f32::from_bits(bits + 1))) / 2.0;
        let tie = format!("{middle:.140e}");
        let below = format!("{:.140e}", f64::from_bits(middle.to_bits() - 1));
        for text in [tie.replace('e', "1e"), tie, below] {
            let expected = text.parse::<f32>().unwrap().to_bits();
            assert_eq!(parsed_bits(&text), Some(expected), "{text}");
        }
    }
}

#[test]
fn other_spellings_parse_and_nonsense_does_not() {
    for text in ["+1.5", ".5", "5.", "007", "1E3", "1e+3", "0e99", "1e-999"] {
        assert_eq!(parsed_bits(text), text.parse().ok().map(f32::to_bits));
    }
    for text in "|-|.|e5|1e|1.2.3|1,5|12a| 1|--1|0x1|3.5e38|1e999".split('|') {
        assert_eq!(parsed_bits(text), None, "{text}");
    }
}

#[test]
fn times_print_in_each_style() {
    let time = 1_422_973_140_000;
    let printed = |time, style| string(format_time(time, style));
    assert_eq!(printed(time, DateStyle::Iso), "2015-02-03T14:19:00Z");
    assert_eq!(printed(time, DateStyle::DayFirst), "03/02/2015 14:19:00");
    assert_eq!(printed(-1, DateStyle::Iso), "1969-12-31T23:59:59.999Z");
    assert_eq!(string(format_seconds(time + 50)), "1422973140.050");
}

#[test]
fn every_time_reads_back() {
    let spread = (0..2000i64).map(|step| step.wrapping_mul(0x1E37_79B9_7F4A_7C15) >> (step % 64));
    for time in spread.chain([i64::MIN, i64::MAX]) {
        for style in [DateStyle::Iso, DateStyle::DayFirst, DateStyle::MonthFirst] {
            for text in [format_time(time, style), format_seconds(time)] {
                assert_eq!(parse_time(text.as_bytes(), style), Some(time));
            }
        }
    }
}

#[test]
fn times_may_be_short_or_zoned_but_must_exist() {
    let parsed = |text: &str| parse_time(text.as_bytes(), DateStyle::Iso);
    for text in
        "1970-01-02|1970-01-02 00:00|1970-01-02T01:30+01:30|1970-01-01T23:00:00-01:00|86400.0"
            .split('|')
    {
        assert_eq!(parsed(text), Some(86_400_000), "{text}");
    }
    for text in "|now|1.|1.2345|9223372036854776|2023-02-29|2024-01-01T|2024-01-01T24:00|2024-01-01T10:00:60|02/01/2024".split('|') {
        assert_eq!(parsed(text), None, "{text}");
    }
}

#[test]
fn numbers_are_decimal_or_hexadecimal() {
    for number in [0, 9, 255, u64::MAX] {
        for text in [
            format!("{number}"),
            format!("0{number}"),
            format!("{number:#x}"),
        ] {
            assert_eq!(parse_number(text.as_bytes()), Some(number), "{text}");
        }
    }
    for text in ["", "0x", "-1", "+1", "1a", "1 ", "18446744073709551616"] {
        assert_eq!(parse_number(text.as_bytes()), None, "{text}");
    }
}

#[test]
fn a_channel_has_one_spelling() {
    for channel in (0..=255).map(Channel) {
        let text = string(format_channel(channel));
        assert_eq!(text, format!("d{}c{}", channel.device(), channel.index()));
        assert_eq!(parse_channel(text.as_bytes()), Some(channel));
    }
    for text in [
        "", "d0", "dc", "d32c0", "d0c8", "d256c0", "d01c1", "d1c1c", "D0c0",
    ] {
        assert_eq!(parse_channel(text.as_bytes()), None, "{text}");
    }
}

#[test]
fn a_comparison_is_an_operator_and_a_value() {
    for (operator, compare) in [
        ("<", Compare::Less),
        ("<=", Compare::AtMost),
        ("=", Compare::Equal),
        ("==", Compare::Equal),
        ("!=", Compare::NotEqual),
        (">=", Compare::AtLeast),
        (">", Compare::Greater),
    ] {
        let text = format!("{operator}-2.5");
        assert_eq!(parse_comparison(text.as_bytes()), Some((compare, -2.5)));
    }
    for text in ["", "1", "<", "!1", "=<1", "===1", ">1x"] {
        assert_eq!(parse_comparison(text.as_bytes()), None, "{text}");
    }
}
