//! Workbooks, as openpyxl and pandas write them.

use tourbench_core::formats::{decode_under, grid, grid_under, read_tour_of, sheet_as_csv};

use crate::{assert_refused, fixture, length, read};

fn sheet(file: &str, name: &str) -> Vec<u8> {
    sheet_as_csv(&fixture(file), name).unwrap()
}

#[test]
fn the_one_sheet_that_fits_is_read_among_notes_and_hidden_sheets() {
    let file = read(fixture("depots.xlsx"));
    assert_eq!(file.names, ["Depot, north", "Mill Lane", "Quay"]);
    assert!(file.reading.ends_with("from sheet `Depots`"));
    assert_eq!(file.warnings, []);
    // The sheet shows 1.5 as 2.
    assert_eq!(length(fixture("depots.xlsx")), "6");
    assert_eq!(length(sheet("depots.xlsx", "Old")), "21");
}

#[test]
fn several_sheets_that_fit_are_named_and_can_be_chosen() {
    for (file, roads) in [("several.xlsx", "Roads #2"), ("several.ods", "Roads")] {
        assert_refused(fixture(file), &format!("(`Depots`, `{roads}`): choose"));
        assert_refused(fixture(file), "`FILE#Depots`");
        assert_eq!(length(sheet(file, "depots")), "6");
        assert_eq!(length(sheet(file, roads)), "21");
        let unknown = sheet_as_csv(&fixture(file), "Depot").unwrap_err();
        assert!(unknown.message.contains("Depots"), "{unknown}");
    }
    let (depots, tour) = (
        read(sheet("several.xlsx", "Depots")),
        sheet("several.xlsx", "Tour"),
    );
    assert_eq!(read_tour_of(&tour, &depots, None).unwrap().tour, [2, 0, 1]);
    let unchosen = read_tour_of(&fixture("several.xlsx"), &depots, None).unwrap_err();
    assert!(unchosen.message.contains("several sheets fit"));
}

#[test]
fn a_faulty_table_is_not_passed_over_in_silence() {
    let warning = read(fixture("one-faulty.xlsx")).warnings[0].to_string();
    assert!(warning.starts_with("sheet `Draft` was read, since `Final` cannot be (line 3:"));
    assert!(warning.contains("#REF!"));
}

#[test]
fn faults_are_given_by_the_sheets_own_rows() {
    assert_refused(
        sheet("several.xlsx", "Dates"),
        "line 3: column 1 must hold a finite number, but holds `2024-05-01",
    );
    assert_refused(sheet("several.xlsx", "Stray"), "line 1048576");
    let whole = fixture("depots.xlsx");
    assert_refused(
        &whole[..whole.len() / 2],
        "workbook or a document that is cut short",
    );
}

#[test]
fn published_figures_keep_their_zeros_and_their_percent_signs() {
    let rows = grid(&fixture("published.xlsx")).unwrap().rows;
    assert_eq!(rows[2].cells, ["berlin52", "7542.00", "0.70%"]);
    assert_eq!(rows[3].cells, ["kroA100", "21285.44", "0.5"]);
    let refusal = sheet_as_csv(&fixture("several.ods"), "Gaps").unwrap_err();
    assert!(refusal.message.contains("save the workbook as `.xlsx`"));
}

#[test]
fn a_baseline_is_found_by_its_heading_and_keeps_its_empty_cells() {
    let sheet = decode_under("best_error_pct", &fixture("baseline.xlsx")).unwrap();
    let rows = grid_under("best_error_pct", &sheet.text).unwrap();
    assert_eq!(rows[1].cells, ["berlin52", "nn", "50.5"]);
    assert_eq!(rows[2].cells, ["zero", "nn", ""]);
}
