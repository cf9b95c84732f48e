use super::*;

fn table(text: impl AsRef<[u8]>) -> Result<Table> {
    let is_instance = |name: &str| ["eil51", "st70"].iter().any(|known| same_name(known, name));
    Table::read(text.as_ref(), "t.csv", Quantity::Length, is_instance)
}

fn read(text: impl AsRef<[u8]>) -> Result<Vec<String>> {
    let table = table(text)?;
    let mut cells = Vec::new();
    for series in table
        .series
        .iter()
        .filter(|it| it.heading.allows(Quantity::Length) && it.heading.text != "No")
    {
        for (index, instance) in table.instances.iter().enumerate() {
            for figure in series.runs(index)? {
                cells.push(format!(
                    "{} {} {figure}",
                    series.heading.text,
                    instance.to_lowercase()
                ));
            }
        }
    }
    Ok(cells)
}

#[test]
fn one_table_reads_alike_in_every_form() {
    let forms = [
        "method,eil51,st70\nGA Best,428.90,1675\nGA Mean,,-0.5\n",
        "Table 2\n\nName;GA Best;GA Mean\nEil51;428,90;-\nST70;1675;−0,5\nBest in bold\n",
        "| | eil51 | st70 |\n|---|---|---|\n| **GA Best** | **428.90** | 1675 ± 3 |\n| GA \
         Mean | n/a | -0.5% |\n",
        "\"eil51\",\"st70\"\n\"GA Best\",428.90,1675\n\"GA Mean\",NA,-0.5\n",
        "No\tInstance\tGA Best\tGA Mean\n1\teil51\t428.90\n2\tst70\t1,675\t-0.5\n",
        "\\begin{tabular}{lrr}\n & eil51 & st70 \\\\ \\hline\nGA Best & \\textbf{428.90} & \
         $1675 \\pm 3$ \\\\\nGA Mean & -- & -0.5\\%\n",
        ",GA,,SA,\nInstance,Best,Mean,Best,Mean\neil51,428.90,\nst70,1675,-0.5\n",
        "instance,method,Best,Mean,note\neil51,GA,428.90,,\nst70,GA,1675,-0.5,\n",
        "method,statistic,eil51,st70\nGA,Best,428.90,1675\n,Mean,,-0.5\n",
        ",eil51,,st70\nMethod,Best,Mean,Best,Mean\nGA,428.90,,1675 (2%),-0.5\n",
    ];
    for form in forms {
        let expected = [
            "GA Best eil51 428.90",
            "GA Best st70 1675",
            "GA Mean st70 -0.5",
        ];
        assert_eq!(read(form).unwrap(), expected, "{form}");
        let utf16 = Vec::from_iter(form.encode_utf16().flat_map(u16::to_le_bytes));
        assert_eq!(read(utf16).unwrap(), expected, "{form}");
    }
}

#[test]
fn latex_in_an_old_encoding_is_read_with_a_warning() {
    let latex = b"Name & M\xfcller GA \\\\\neil51 & \\textbf{425} \\\\\n";
    assert_eq!(read(latex).unwrap(), ["Müller GA eil51 425"]);
    assert!(table(latex).unwrap().warnings[0].contains("Windows-1252"));
}

#[test]
fn precision_comes_from_the_whole_table() {
    for (rows, expected) in [
        ("A,0,0,0\nB,0.0127,1.2613,0.5", "0.0000 0.0000 0.0000"),
        ("A,4,6.13,8.5", "4.00 6.13 8.50"),
        ("A,0.0,0.0127,1.2613", "0.0000 0.0127 1.2613"),
        ("A,12.3,4.29,0.0127", "12.3 4.29 0.0127"),
        ("A,0.51,1.26,0.7\nB,0.0127,1.2613,0.5925", "0.51 1.26 0.70"),
        ("A,428.87,677.1,21285", "428.87 677.10 21285"),
        ("A,0,1,2", "0 1 2"),
    ] {
        let text = format!("method,eil51,st70,kroA100\n{rows}");
        let table = table(&text).unwrap().with_dropped_zeros(|_| true);
        let figures = Vec::from_iter(table.series[0].figures().map(|(_, it)| it.to_string()));
        assert_eq!(figures.join(" "), expected);
    }
}

#[test]
fn a_faulty_table_is_refused_with_its_place() {
    let cases = [
        (
            "m,eil51,st70\nGA,4z6,1\n",
            "line 2, row `GA`, column `eil51`: `4z6` is not a number",
        ),
        ("m,eil51,st70\nGA,NaN,1\n", "is not a number"),
        (
            "m,eil51\nGA,430\nMean length\nGA,431.5\n",
            "line 3 seems to hold a second table",
        ),
        (
            "eil51,st70\n426,675\n430,680\n",
            "no column before `eil51` names the methods",
        ),
        ("m,eil51\nGA,1\nGA,2\n", "`GA` has two figures"),
        (
            "name,GA,name,GA\neil51,430,st70,680\neil51,430,st70,680\n",
            "line 2 seems to hold a second table",
        ),
        (
            "name,GA\neil51,430\nname,Time\nst70,3\n",
            "line 3 seems to hold a second table",
        ),
        (
            ",,GA,,,SA\nname,Best,Mean,Worst,Best,Mean,Worst\neil51,1,2,3,4,5,6\nst70,1,2,3,4,5,6\n",
            "no name stands over `Best` in column 2",
        ),
        (
            "name,method,Best\n,GA,430\neil51,SA,431\n,TS,432\n",
            "line 2: this row names no instance",
        ),
        (
            "m,eil51\nGA,1\nSA,2,3\nTS,4\n",
            "line 3: `3` stands in column 3",
        ),
        (
            "m,a,b\nGA,1,2\n",
            "no row or column is headed by a known instance",
        ),
        (
            "eil51,1,2\nst70,3,4\n",
            "no row above line 1 names the methods",
        ),
    ];
    for (text, expected) in cases {
        let error = read(text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn the_unit_settles_a_comma_that_the_file_does_not() {
    let text = "| m | eil51 | st70 |\n| GA | 426 | 1,675 (1,250%) |";
    let table = table(text).unwrap();
    let figures = table.series.iter().flat_map(Series::figures);
    let figures = Vec::from_iter(figures.map(|(_, figure)| figure.to_string()));
    assert_eq!(figures, ["426", "1675", "1.250"]);
}
