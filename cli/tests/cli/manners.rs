//! Help, completions, exit statuses, pipes and overwriting.

use std::io::{BufRead, BufReader};

use crate::support::{Desk, readings};

#[test]
fn the_demo_survives_its_cut_and_says_that_its_readings_are_generated() {
    let desk = Desk::new();
    desk.run("demo --save node.img").ok().prints(&[
        "generated",
        "Cut the power",
        "bit for bit",
        "saved",
    ]);
    desk.run("check node.img").ok();
}

#[test]
fn every_command_has_help_with_an_example() {
    let desk = Desk::new();
    let help = desk.run("--help").ok().prints(&["Examples:"]).out;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed
        .map_while(|line| line.split_whitespace().next())
        .collect();
    assert!(commands.contains(&"append"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        desk.run(&format!("{command} --help"))
            .ok()
            .prints(&["Example", &format!("  flashkeep {command}")]);
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Desk::new()
            .run(&format!("completions {shell}"))
            .ok()
            .prints(&["date-order"]);
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let desk = Desk::with_image();
    for line in [
        "",
        "format new.img",
        "format new.img --device floppy",
        "format new.img --device nrf52 --size 5000",
        "format new.img --device spi-nor --size 1024M",
        "append node.img in.csv --batch 0",
        "export node.img --from yesterday",
        "export node.img --from 20 --to 10",
        "export node.img --format xml",
    ] {
        assert!(desk.run(line).exits(2).out.is_empty(), "{line}");
    }
    assert!(!desk.path("new.img").exists());
}

#[test]
fn a_missing_file_is_named() {
    let desk = Desk::with_image();
    desk.run("export absent.img").exits(1).says(&["absent.img"]);
    desk.run("append node.img absent.csv")
        .exits(1)
        .says(&["absent.csv"]);
}

#[test]
fn nothing_is_overwritten_without_force() {
    let desk = Desk::with_rows(&readings(0..3));
    for line in [
        "format kept --device nrf52",
        "demo --save kept",
        "plot node.img -o kept",
        "extract node.img kept",
    ] {
        desk.write("kept", "precious");
        desk.run(line).exits(1).says(&["--force"]);
        assert_eq!(desk.read("kept"), b"precious");
        desk.run(&format!("{line} --force")).ok();
        assert_ne!(desk.read("kept"), b"precious");
    }
    desk.run("plot node.img -o node.img --force")
        .exits(2)
        .says(&["replace the input"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let desk = Desk::with_image();
    desk.append(readings(0..8000), "--batch 50").ok();
    let mut child = desk
        .command(["export", "node.img", "--format", "jsonl"])
        .spawn()
        .unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert!(first.unwrap().unwrap().starts_with('{'));
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
}
