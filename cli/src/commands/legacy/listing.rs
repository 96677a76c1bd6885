//! The items of an old store as CSV.

use std::io::Write;

use flashkeep::legacy::{Content, Item, Store, System};

use crate::failure::Result;
use crate::output;

/// Returns how many items there were.
pub fn print(store: &mut Store, by_time: bool) -> Result<u64> {
    let mut out = output::stdout();
    let columns = match store.system() {
        System::Mumo => "time,device,channel,value",
        System::FlashLogger => "time,seq,payload_hex",
        _ => "key,value_hex",
    };
    writeln!(out, "{columns}")?;
    let mut items = if by_time {
        store.items()
    } else {
        store.items_as_stored()
    };
    let mut count = 0;
    while let Some(item) = items.next(store)? {
        match item.content() {
            Content::Group { time } => print_group(&mut out, store, &item, time)?,
            Content::Event { time, seq } => writeln!(out, "{time},{seq},{}", hex(store, &item)?)?,
            Content::Value { key, .. } => writeln!(out, "{key},{}", hex(store, &item)?)?,
            other => unreachable!("no columns for {other:?}"),
        }
        count += 1;
    }
    out.flush()?;
    Ok(count)
}

fn print_group(out: &mut impl Write, store: &mut Store, group: &Item, time: i64) -> Result {
    for index in 0..group.length() {
        let sample = store.sample(group, index)?;
        let (device, channel) = (sample.channel.device(), sample.channel.index());
        writeln!(
            out,
            "{time},{device},{channel},{}",
            nine_digits(sample.value)
        )?;
    }
    Ok(())
}

fn hex(store: &mut Store, item: &Item) -> Result<String> {
    let mut bytes = vec![0; item.length()];
    store.read(item, 0, &mut bytes)?;
    Ok(hex::encode(bytes))
}

/// C's `%.9g`, so that a listing can be compared with one printed by C firmware.
fn nine_digits(value: f32) -> String {
    if value.is_nan() {
        return if value.is_sign_negative() {
            "-nan"
        } else {
            "nan"
        }
        .into();
    }
    let scientific = format!("{value:.8e}");
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return scientific;
    };
    let trim = |digits: &str| match digits.contains('.') {
        true => digits
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned(),
        false => digits.to_owned(),
    };
    match exponent.parse::<i32>().expect("an exponent is a number") {
        exponent @ -4..9 => trim(&format!("{value:.*}", (8 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", trim(mantissa)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_printed_as_c_prints_them() {
        let values = [
            27.29,
            50.0,
            -0.0,
            1e8,
            1e9,
            1e-5,
            f32::NEG_INFINITY,
            -f32::NAN,
        ];
        let expected = "27.2900009 50 -0 100000000 1e+09 9.99999975e-06 -inf -nan";
        assert_eq!(values.map(nine_digits).join(" "), expected);
    }
}
