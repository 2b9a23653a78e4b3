//! The texts of the race. They are made from Debian packages, which are unpacked and not installed.

use std::{
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use flate2::read::MultiGzDecoder;
use serde::Deserialize;

use crate::workspace;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Corpus {
    /// The King James Bible, a verse to a line.
    Bible,
    /// The GNU Collaborative International Dictionary of English.
    Dictionary,
    /// Russian sayings.
    Russian,
    /// The genome of Escherichia coli 536, in one line.
    Genome,
    /// The genome's forward reading frames as amino acids, with a line break for each stop codon.
    Proteins,
}

impl Corpus {
    pub(super) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The length of the text that the workloads' row counts are for.
    fn bytes(self) -> u64 {
        match self {
            Self::Bible => 4_298_239,
            Self::Dictionary => 39_952_321,
            Self::Russian => 3_546_027,
            Self::Genome => 4_938_920,
            Self::Proteins => 4_938_918,
        }
    }

    /// The file with the text, which is made on first use.
    pub(super) fn file(self) -> Result<PathBuf> {
        let file = workspace::scratch("bench/corpora")?.join(self.name() + ".txt");
        if !fs::metadata(&file).is_ok_and(|metadata| metadata.len() == self.bytes()) {
            eprintln!("peers: fetching the corpus `{}`", self.name());
            let text = self.make()?;
            ensure!(
                text.len() as u64 == self.bytes(),
                "this system's edition has {} bytes, and the row counts are for one of {}",
                text.len(),
                self.bytes()
            );
            workspace::write(&file, text)?;
        }
        Ok(file)
    }

    fn make(self) -> Result<Vec<u8>> {
        Ok(match self {
            Self::Bible => {
                let (program, data) = (unpack("bible-kjv")?, unpack("bible-kjv-text")?);
                let mut command = Command::new(program.join("usr/bin/bible"));
                command.arg("-p").arg(data.join("usr/lib")).args(["-l100000", "gen1:1-rev22:21"]);
                workspace::output(&mut command)?.into_bytes()
            }
            Self::Dictionary => {
                let text = gunzip(&unpack("dict-gcide")?.join("usr/share/dictd/gcide.dict.dz"))?;
                // Three stray bytes are not UTF-8, which the peers require.
                text.into_iter().map(|byte| if byte.is_ascii() { byte } else { b'?' }).collect()
            }
            Self::Russian => {
                let folder = fs::read_dir(unpack("fortunes-ru")?.join("usr/share/games/fortunes/ru"))?;
                let mut files = folder.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
                files.retain(|file| !file.is_symlink() && file.extension().is_none_or(|it| it != "dat"));
                files.sort();
                files.iter().map(fs::read).collect::<Result<Vec<_>, _>>()?.concat()
            }
            Self::Genome => {
                let genomes = unpack("bowtie-examples")?.join("usr/share/doc/bowtie/examples/genomes");
                let fasta = gunzip(&genomes.join("NC_008253.fna.gz"))?;
                fasta.split(|&byte| byte == b'\n').skip(1).flatten().copied().collect()
            }
            Self::Proteins => translate(&fs::read(Self::Genome.file()?)?),
        })
    }
}

/// The folder with a package's files.
pub(super) fn unpack(package: &str) -> Result<PathBuf> {
    let folder = workspace::scratch(&format!("bench/packages/{package}"))?;
    let apt = || {
        let mut command = Command::new("apt-get");
        command.current_dir(&folder);
        command
    };
    if workspace::output(apt().args(["download", package])).is_err() {
        // The system's package lists may be missing or stale, and only root can renew those.
        workspace::scratch("bench/apt/lists/partial")?;
        let state = workspace::scratch("bench/apt")?;
        let own = [
            format!("-oDir::State::Lists={}", state.join("lists").display()),
            format!("-oDir::Cache={}", state.display()),
        ];
        workspace::output(apt().args(&own).arg("update"))
            .and_then(|_| workspace::output(apt().args(&own).args(["download", package])))
            .with_context(|| format!("it is made from the Debian package {package}"))?;
    }
    let mut files = fs::read_dir(&folder)?.filter_map(|entry| Some(entry.ok()?.path()));
    let archive = files.find(|file| file.extension().is_some_and(|it| it == "deb"));
    let archive = archive.with_context(|| format!("apt-get left no archive of {package}"))?;
    workspace::output(Command::new("dpkg-deb").arg("-x").arg(&archive).arg(&folder))?;
    fs::remove_file(archive)?;
    Ok(folder)
}

fn gunzip(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| MultiGzDecoder::new(file).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes)
}

/// The three forward reading frames, by the standard genetic code.
fn translate(genome: &[u8]) -> Vec<u8> {
    const BASES: &[u8] = b"ACGT";
    const CODE: &[u8; 64] = b"KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV\nY\nYSSSS\nCWCLFLF";
    let amino_acid = |codon: &[u8]| {
        let index =
            codon.iter().try_fold(0, |index, base| Some(4 * index + BASES.iter().position(|it| it == base)?));
        index.map_or(b'X', |index| CODE[index])
    };
    (0..3).flat_map(|frame| genome.get(frame..).unwrap_or_default().chunks_exact(3)).map(amino_acid).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn frames_are_translated_one_after_another() {
        assert_eq!(super::translate(b"ATGGCCTAANT"), b"MA\nWPXGLX");
    }
}
