//! Real recordings, normalised and as their owners saved them.

use flashkeep_sim::shared;

use crate::support::Desk;

fn desk_with(device: &str, relative: &str, flags: &str) -> Option<Desk> {
    let (file, desk) = (std::fs::read(shared::path(relative)?).unwrap(), Desk::new());
    desk.run(&format!("format node.img --device {device} --size 512K"))
        .ok();
    desk.append(file, flags).ok();
    Some(desk)
}

#[test]
fn the_sets_round_trip_exactly() {
    for set in shared::data_sets().unwrap_or_default() {
        for (device, flags) in [("br24g1m", ""), ("nrf52", "--batch 16")] {
            let export = desk_with(device, &format!("data/{}.csv", set.name), flags)
                .unwrap()
                .export("--time unix-ms");
            let (header, rows) = export.split_once('\n').unwrap();
            assert_eq!(header, format!("time_ms,{}", set.columns.join(",")));
            assert_eq!(rows.lines().count(), set.rows.len());
            for (row, (time, samples)) in rows.lines().zip(&set.rows) {
                let mut cells = vec![String::new(); set.columns.len()];
                for sample in samples {
                    cells[usize::from(sample.channel.0)] = sample.value.to_string();
                }
                let plain = |cell: &str| {
                    cell.parse::<f32>()
                        .map_or(String::new(), |value| value.to_string())
                };
                assert!(
                    row.starts_with(&format!("{time},"))
                        && row.split(',').skip(1).map(plain).eq(cells),
                    "{row}"
                );
            }
        }
    }
}

#[test]
fn the_raw_files_load() {
    for (name, flags, column, first_row) in [
        (
            "beijing__PRSA_Data_Aotizhongxin_20130301-20170228.csv",
            "--skip-text",
            "PM2.5",
            "2013-03-01T00:00:00Z,1,4,4,",
        ),
        (
            "bme280__merged-20250407-114016.csv",
            "",
            "t1 (°C)",
            "2025-04-07T08:40:16Z,0,1,19.5,19.35,",
        ),
        (
            "imu__sensor_data.csv",
            "",
            "Gyroscope X (deg/s)",
            "1970-01-01T00:00:00Z,0.01644619,",
        ),
        (
            "jena__mpi_roof.csv",
            "",
            "SWDR (W/m²)",
            "2024-06-09T11:40:00Z,982.81,18.76,",
        ),
        (
            "occupancy__datatest.txt",
            "",
            "Temperature",
            "2015-02-02T14:19:00Z,23.7,26.272,",
        ),
        (
            "occupancy__datatest2.txt",
            "",
            "Temperature",
            "2015-02-11T14:48:00Z,21.76,31.133333,",
        ),
    ] {
        let Some(desk) = desk_with("nrf52", &format!("data/raw/{name}"), flags) else {
            return;
        };
        let export = desk.export("");
        let lines: Vec<_> = export.lines().collect();
        assert!(
            lines[0].split(',').any(|label| label == column),
            "{}",
            lines[0]
        );
        assert!(lines[1].starts_with(first_row), "{}", lines[1]);
        assert_eq!(lines.len(), 200);
    }
}
