//! Text tables as plain cells.

use tourbench_core::formats::grid;

/// Each row as its line and its cells.
fn rows(text: &str) -> Vec<String> {
    let rows = grid(text.as_bytes()).unwrap().rows.into_iter();
    rows.map(|row| format!("{}:{}", row.line, row.cells.join("/")))
        .collect()
}

#[test]
fn cells_keep_their_words_and_their_columns() {
    let spellings = [
        "method,eil51,st70\nSimple GA,,2.5\nGSTM,1.25,3\n",
        "method\teil51\tst70\r\nSimple GA\t\t2.5\r\nGSTM\t1.25\t3\r\n",
        "method     eil51  st70\nSimple GA          2.5\nGSTM        1.25     3\n",
    ];
    for text in spellings {
        let expected = ["1:method/eil51/st70", "2:Simple GA//2.5", "3:GSTM/1.25/3"];
        assert_eq!(rows(text), expected, "{text}");
    }
    assert_eq!(
        rows("Table 2\n\nmethod  best error\nSimple GA  2.5\nGSTM  3\n"),
        [
            "1:Table 2",
            "3:method/best error",
            "4:Simple GA/2.5",
            "5:GSTM/3"
        ]
    );
    assert_eq!(
        rows("name,error\nSimple GA 2,5\nGA 3,4\n"),
        ["1:name/error", "2:Simple GA 2/5", "3:GA 3/4"]
    );
}

#[test]
fn markdown_loses_its_fence_its_rule_and_its_emphasis() {
    let text =
        "As asked:\n```md\n| | Simple GA | GSTM |\n|:--|--:|--:|\n| eil51 | 2.5 | **1** |\n```\n";
    assert_eq!(rows(text), ["3:/Simple GA/GSTM", "5:eil51/2.5/1"]);
}

#[test]
fn a_number_is_read_as_the_file_means_it() {
    let number = |text: &str, cell| grid(text.as_bytes()).unwrap().number(cell);
    assert_eq!(number("a;b\n1,234;2,5 %\n", "1,234"), Ok(Some(1.234)));
    assert_eq!(number("a\tb\n1,234\t2.5\n", "1,234"), Ok(Some(1234.0)));
    assert_eq!(number("a\tb\n1,234\t2\n", "2"), Ok(Some(2.0)));
    assert_eq!(number("a\tb\n1,234\t2\n", "n/a"), Ok(None));
    assert_eq!(
        number("a\tb\n1,234\t2\n", "1,234").unwrap_err().line,
        Some(2)
    );
}
