//! Payloads as JSON.

use rmpv::Value;

use crate::failure::{Failure, Result};
use crate::output::{Float, escape};

#[derive(clap::Args)]
pub struct PayloadArgs {
    /// A JSON value, which is stored as MessagePack
    #[arg(value_name = "PAYLOAD", allow_negative_numbers = true)]
    text: String,
    /// PAYLOAD is hexadecimal bytes, which are stored as they are
    #[arg(long)]
    hex: bool,
}

impl PayloadArgs {
    pub fn bytes(&self) -> Result<Vec<u8>> {
        if self.hex {
            let bytes = hex::decode(&self.text);
            return bytes.map_err(|error| Failure::usage(format!("PAYLOAD is not hex: {error}")));
        }
        let value: Value = serde_json::from_str(&self.text)
            .map_err(|error| Failure::usage(format!("PAYLOAD is not JSON: {error}")))?;
        let mut bytes = Vec::new();
        rmpv::encode::write_value(&mut bytes, &value).map_err(Failure::data)?;
        Ok(bytes)
    }
}

/// `None` unless the bytes are one MessagePack value that JSON can show.
pub fn to_json(mut bytes: &[u8]) -> Option<String> {
    let value = rmpv::decode::read_value_with_max_depth(&mut bytes, 256).ok()?;
    show(&value).filter(|_| bytes.is_empty())
}

fn show(value: &Value) -> Option<String> {
    let joined = |parts: Option<Vec<String>>| parts.map(|parts| parts.join(","));
    Some(match value {
        Value::Boolean(_) | Value::Integer(_) => value.to_string(),
        Value::F32(number) if number.is_finite() => Float(*number).to_string(),
        Value::F64(number) => serde_json::Value::from(*number).to_string(),
        Value::Nil | Value::F32(_) => "null".into(),
        Value::String(text) => escape::json(text.as_str()?),
        Value::Binary(bytes) => format!("\"{}\"", hex::encode(bytes)),
        Value::Ext(kind, bytes) => format!("{{\"ext\":{kind},\"hex\":\"{}\"}}", hex::encode(bytes)),
        Value::Array(items) => format!("[{}]", joined(items.iter().map(show).collect())?),
        Value::Map(fields) => format!("{{{}}}", joined(fields.iter().map(show_field).collect())?),
    })
}

fn show_field((key, value): &(Value, Value)) -> Option<String> {
    let key = match key {
        Value::Integer(number) => number.to_string(),
        _ => key.as_str()?.into(),
    };
    Some(format!("{}:{}", escape::json(&key), show(value)?))
}
