//! `records`

use crate::support::{Desk, readings};

#[test]
fn set_get_delete_and_list() {
    for device in ["br24g1m", "nrf52", "spi-nor", "stm32-ecc", "rram"] {
        let desk = Desk::new();
        desk.run(&format!("format node.img --device {device} --size 32K"))
            .ok();
        desk.append(readings(0..3), "").ok();
        for line in [
            "set node.img 0x10 01",
            "set node.img 7 C0FFEE",
            "set node.img 16 0203",
            "set node.img 9 00",
            "delete node.img 9",
        ] {
            assert_eq!(desk.run(&format!("records {line}")).ok().out, "");
        }
        desk.run_args(&["records", "set", "node.img", "0", ""]).ok();
        assert_eq!(desk.run("records get node.img 7").ok().out, "c0ffee\n");
        assert_eq!(desk.run("records get node.img 0").ok().out, "\n");
        assert_eq!(
            desk.run("records list node.img").ok().out,
            "key,value_hex\n0,\n7,c0ffee\n16,0203\n"
        );
        assert_eq!(
            desk.run("records list node.img --mask 0xf0 --pattern 0x10")
                .ok()
                .out,
            "key,value_hex\n16,0203\n"
        );
        assert_eq!(desk.export("--time unix"), readings(0..3));
    }
}

#[test]
fn the_highest_key_is_the_users_but_names_are_listed_only_on_request() {
    let desk = Desk::with_rows(&readings(0..1));
    desk.run("records set node.img 4294967295 ff").ok();
    assert_eq!(
        desk.run("records list node.img").ok().out,
        "key,value_hex\n4294967295,ff\n"
    );
    desk.run("records list node.img --all")
        .ok()
        .prints(&["4294901760,7400\n"]);
}

#[test]
fn a_name_that_firmware_stored_is_used() {
    let desk = Desk::with_rows("time_ms,d1c2\n5,1\n");
    desk.run(&format!(
        "records set node.img 0xFFFF000A {}",
        hex::encode("volts\0V\0\x02")
    ))
    .ok();
    assert_eq!(desk.export("--time unix-ms"), "time_ms,volts (V)\n5,1\n");
}

#[test]
fn refusals_change_nothing() {
    let desk = Desk::with_image();
    desk.run("records set node.img 1 aa").ok();
    let before = desk.read("node.img");
    desk.run("records get node.img 2")
        .exits(1)
        .says(&["key 2: not found"]);
    desk.run("records delete node.img 2")
        .exits(1)
        .says(&["key 2: not found"]);
    desk.run(&format!("records set node.img 1 {}", "00".repeat(2000)))
        .exits(1)
        .says(&["too large"]);
    for arguments in ["1 abc", "1 xy", "4294967296 00", "key 00"] {
        desk.run(&format!("records set node.img {arguments}"))
            .exits(2);
    }
    assert!(desk.read("node.img") == before);
}

#[test]
fn a_full_store_still_replaces_and_deletes() {
    let desk = Desk::with_image();
    let set = |key: u32, byte: &str| {
        desk.run(&format!("records set node.img {key} {}", byte.repeat(400)))
    };
    let refused = (0..20)
        .find(|&key| set(key, "11").status != Some(0))
        .unwrap();
    set(refused, "11").exits(1).says(&["full"]);
    set(0, "22").ok();
    desk.run("records delete node.img 1").ok();
    set(refused, "33").ok();
}
