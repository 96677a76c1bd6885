//! `plot`

use crate::support::{Desk, MARCH, readings};

const GAP_COLOUR: &str = "#F9DFD9";

#[test]
fn chosen_channels_are_drawn_and_gaps_are_shaded() {
    let desk = Desk::with_rows(&readings(0..300));
    let svg = desk
        .run("plot node.img")
        .ok()
        .prints(&["<svg", "\nt\n", "\nco2\n"])
        .out;
    assert!(!svg.contains(GAP_COLOUR));
    desk.append(readings(500..800), "").ok();
    let svg = desk
        .run("plot node.img --channel co2")
        .ok()
        .prints(&["\nco2\n", "no data"])
        .out;
    assert_eq!(svg.matches(GAP_COLOUR).count(), 2, "the gap and the legend");
    assert_eq!(
        svg.matches("stroke=\"#C45200\"").count(),
        2,
        "a line on either side"
    );
    assert!(!svg.contains("\nt\n"));
    assert!(
        !desk
            .run("plot node.img --to 2025-03-01T05:00")
            .ok()
            .out
            .contains(GAP_COLOUR)
    );
}

#[test]
fn names_and_titles_stay_text() {
    let desk = Desk::with_rows(&format!("time,<script>a&b</script>\n{MARCH},1\n"));
    let svg = desk
        .run("plot node.img --title </text>\x07")
        .ok()
        .prints(&["&lt;script&gt;a&amp;b", "&lt;/text&gt;"])
        .out;
    assert!(!svg.contains("<script") && !svg.contains('\x07'));
}

#[test]
fn extreme_values_and_times_are_drawn() {
    let desk = Desk::with_image();
    desk.on_node(|log| {
        for (time, value) in [
            (i64::MIN + 1, f32::MIN),
            (0, f32::NAN),
            (5, 1e-45),
            (i64::MAX - 1, f32::MAX),
        ] {
            let samples = [value, 1e30, f32::NAN].into_iter().zip(0..);
            let samples: Vec<_> = samples
                .map(|(value, channel)| flashkeep::log::Sample::new(channel, value))
                .collect();
            log.append(time, &samples).unwrap();
        }
    });
    assert!(
        !desk
            .run("plot node.img")
            .ok()
            .prints(&["</svg>"])
            .out
            .contains("NaN")
    );
    desk.run("info node.img").ok().prints(&["4 groups"]);
}

#[test]
fn nothing_to_draw_is_an_error() {
    Desk::with_image()
        .run("plot node.img")
        .exits(1)
        .says(&["no measurements"]);
}
