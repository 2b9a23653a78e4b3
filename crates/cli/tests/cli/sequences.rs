//! FASTA and FASTQ, as they are saved.

use std::io::Write;

use crate::Folder;

const BED: &str = "extract --sequences --both-strands --format bed -i -e GATT";

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_form_gives_the_same_positions() {
    let fasta = ">one first\nCCGA\nTTAA\ntc\n>empty\n>two\nGATT\n";
    let fastq = "@one first\nCCGATTAAtc\n+\n@IIIIIIIII\n@empty\n\n+\n\n@two\nGATT\n+two\n>III\n";
    let forms = [
        fasta.into(),
        fasta.trim_end().into(),
        fasta.replace('\n', "\r\n").into(),
        format!("\n{}", fasta.replace('\n', "\n\n")).into(),
        fasta.replace("CCGA", "CC GA ").into(),
        gzip(fasta),
        [gzip(&fasta[..15]), gzip(&fasta[15..]), gzip("")].concat(),
        fastq.into(),
        fastq.trim_end().replace('\n', "\r\n").into(),
    ];
    for form in forms {
        for options in ["-j1", "-j2 --piece-bytes 1"] {
            let printed = Folder::new().with("in", &form).run(&format!("{BED} {options} in")).quiet();
            assert_eq!(
                printed,
                "one\t2\t6\t.\ttrue\t+\none\t6\t10\t.\ttrue\t-\ntwo\t0\t4\t.\ttrue\t+\n",
                "{:?}",
                String::from_utf8_lossy(&form)
            );
        }
    }
}

#[test]
fn a_broken_record_is_named_with_its_line() {
    for (content, words) in [
        ("GATT\n", ["in:1", "FASTA"]),
        ("@a\nGATT\n+\nIIII\n@b\nGATT\n+\nII\n", ["in:8", "`b`"]),
        ("@a\nGATT\n+\nIIII\n@b\nGATT\n", ["in:", "`b`"]),
    ] {
        Folder::new().with("in", content).run(&format!("{BED} in")).assert_error(&words);
    }
}

#[test]
fn a_bad_code_or_matrix_is_an_error_with_its_place() {
    let folder = Folder::new()
        .with("g.txt", "ACGT\nACXT\n")
        .with("m.pfm", "1 2\n1 2\n1 2\n1 2\n")
        .with("bad.pfm", "1 2\n1\n")
        .with("in", "ACGT");
    folder.run(r#"extract --let g=dict("g.txt",iupac) -e (?&g) in"#).assert_error(&["g.txt:2"]);
    folder.run(r#"extract --let m=matrix("m.pfm") -e (?&m) in"#).assert_error(&["arctic"]);
    folder.run(r#"extract -s arctic --let m=matrix("bad.pfm") -e (?&m) in"#).assert_error(&["bad.pfm:2"]);
    assert_eq!(
        folder.run(r#"extract -s arctic --top 1 --let m=matrix("m.pfm") -e (?&m:term) in"#).rows(),
        ["0 0 2 AC m"]
    );
}

#[test]
fn a_dictionary_may_be_compressed() {
    let folder = Folder::new().with("d.csv.gz", gzip("term,weight\nGATT,2\n"));
    assert_eq!(folder.pipe("GATT", "extract -s counting --dict d=d.csv.gz -e (?&d)").rows(), ["2 0 4 GATT"]);
}
