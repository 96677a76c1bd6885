//! Raw dumps, Intel HEX and terminal captures, and the stores in them.

use flashkeep_sim::Rng;
use ihex::Record;

use crate::support::{Desk, readings};

/// Intel HEX with records of `width` bytes. A debug probe may leave out the blank ones.
fn hex_lines(bytes: &[u8], base: usize, width: usize, with_blanks: bool) -> Vec<String> {
    let mut records = Vec::new();
    for (row, address) in bytes.chunks(width).zip((base..).step_by(width)) {
        if address == base || address % 0x1_0000 == 0 {
            records.push(Record::ExtendedLinearAddress((address >> 16) as u16));
        }
        if with_blanks || row.iter().any(|&byte| byte != 0xFF) {
            records.push(Record::Data {
                offset: address as u16,
                value: row.into(),
            });
        }
    }
    records.push(Record::EndOfFile);
    records
        .iter()
        .map(|record| record.to_record_string().unwrap())
        .collect()
}

fn firmware(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    Rng::new(1).fill(&mut bytes);
    bytes
}

fn node() -> (Desk, Vec<u8>) {
    let desk = Desk::with_rows(&readings(0..600));
    let image = desk.read("node.img");
    (desk, image)
}

/// Also asserts that no command that reads changes the file.
#[track_caller]
fn assert_whole(desk: &Desk, dump: impl AsRef<[u8]>) {
    desk.write("dump", &dump);
    let export = desk.run("export dump --time unix").ok();
    assert_eq!((export.out, export.err), (readings(0..600), String::new()));
    for command in ["info", "check", "plot", "records list"] {
        desk.run(&format!("{command} dump")).ok();
    }
    assert!(desk.read("dump") == dump.as_ref());
}

#[test]
fn stores_are_found_in_a_whole_flash() {
    let (desk, image) = node();
    let flash = [firmware(0x2_3000), image, firmware(0x1000)].concat();
    assert_whole(&desk, &flash);
    assert_whole(&desk, hex_lines(&flash, 0x0800_0000, 16, true).join("\r\n"));
    desk.run("info dump")
        .ok()
        .prints(&["log of 28 KiB at 0x8024000"]);
}

#[test]
fn hex_with_holes_and_a_far_region() {
    let (desk, image) = node();
    let mut lines = hex_lines(&image, 0xF_8000, 16, false);
    lines.pop();
    lines.extend(hex_lines(&firmware(64), 0x1000_1000, 32, true));
    assert_whole(&desk, lines.join("\n").to_lowercase());
}

#[test]
fn a_capture_with_prompts_colours_and_log_lines() {
    let (desk, image) = node();
    let prompt = "\x1b[1;32muart:~$ \x1b[m";
    let mut capture = format!("*** Booting Zephyr OS ***\r\n{prompt}fk dump\r\n");
    for (index, line) in hex_lines(&image, 0, 32, true).iter().enumerate() {
        if index % 50 == 7 {
            capture += &format!("[00:00:12.345,678] <inf> app: t: 21\r\n{prompt}\x1b[8D\x1b[J");
        }
        capture += &format!("[2025-03-01 10:00:00.123] {line}\r\n");
    }
    assert_whole(&desk, &capture);
    let utf16 = format!("\u{FEFF}{capture}");
    assert_whole(
        &desk,
        utf16
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );

    desk.write("dump", format!("{capture}{}", &capture[..5000]));
    let export = desk
        .run("export dump --time unix")
        .ok()
        .says(&["2 dumps", "number 1"]);
    assert_eq!(export.out, readings(0..600));
}

#[test]
fn a_garbled_hex_line_is_named_and_costs_one_block_at_most() {
    let (desk, image) = node();
    let mut lines = hex_lines(&image, 0, 32, true);
    lines[210].replace_range(20..22, "zz");
    desk.write("dump", lines.join("\n"));
    let export = desk
        .run("export dump")
        .ok()
        .says(&["line 211", "lost to damage"]);
    assert!((470..601).contains(&export.out.lines().count()));
    desk.run("check dump").exits(1);
}

#[test]
fn a_truncated_dump_gives_what_it_has_and_is_not_written() {
    let (desk, image) = node();
    desk.write("node.img", &image[..7 << 10]);
    let export = desk
        .run("export node.img --time unix")
        .ok()
        .says(&["truncated"]);
    assert!(export.out.lines().count() > 200 && readings(0..600).starts_with(&export.out));
    desk.run("check node.img").exits(1);
    desk.append(readings(600..601), "")
        .exits(1)
        .says(&["cannot be written"]);
}

#[test]
fn several_logs_take_a_choice() {
    let (desk, image) = node();
    let other = "time,volts\n2025-03-01T00:00:00Z,3.1\n";
    desk.write(
        "node.img",
        [image, Desk::with_rows(other).read("node.img")].concat(),
    );
    desk.run("export node.img")
        .exits(1)
        .says(&["--store", "0x1000", "0x9000"]);
    desk.run("info node.img").ok().prints(&["0x1000", "0x9000"]);
    desk.run("check node.img")
        .ok()
        .prints(&["600 entries", "1 entry"]);
    assert_eq!(desk.export("--store 0x9000"), other);
    desk.append(readings(600..700), "--store 0x1000").ok();
    assert_eq!(desk.export("--store 0x1000 --time unix"), readings(0..700));
}

#[test]
fn hex_is_only_read_but_an_image_can_be_extracted() {
    let (desk, image) = node();
    desk.write(
        "node.hex",
        hex_lines(&image, 0x7_0000, 16, false).join("\n"),
    );
    desk.run("records set node.hex 1 00")
        .exits(1)
        .says(&["extract"]);
    desk.run("extract node.hex copy.img").ok();
    assert!(desk.read("copy.img") == image);
}

#[test]
fn what_holds_no_store_says_why_and_is_left_alone() {
    let desk = Desk::new();
    for (bytes, cause) in [
        (vec![], "empty"),
        (vec![0xFF; 8192], "blank"),
        (firmware(8192), "foreign"),
    ] {
        desk.write("node.img", &bytes);
        desk.run("info node.img").exits(1).says(&[cause]);
        desk.append(readings(0..1), "").exits(1).says(&[cause]);
        assert!(desk.read("node.img") == bytes);
    }
}

#[test]
fn a_file_beyond_the_limit_is_refused() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge"))
        .unwrap()
        .set_len(2 << 30)
        .unwrap();
    desk.run("info huge").exits(1).says(&["limit of 256 MiB"]);
}
