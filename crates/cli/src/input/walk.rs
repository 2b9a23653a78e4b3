//! Which files the paths name.

use std::{
    fs::{self, File, Metadata},
    io::{self, BufRead, BufReader, Read},
    iter,
    path::{Path, PathBuf},
};

use wspan_decode::{
    Encoding,
    compression::{self, Gzip},
};

use crate::{halt::Halt, output::Notice};

/// A path from the command line.
pub(super) struct Root {
    input: Input,
    metadata: Option<Metadata>,
}

/// One thing to read.
#[derive(Clone)]
pub(crate) enum Input {
    Stdin,
    Named(PathBuf),
    /// A file in a folder, which is skipped if it is binary.
    Found(PathBuf),
}

impl Root {
    pub(super) fn all(paths: Vec<PathBuf>) -> Result<Vec<Self>, Halt> {
        let is_stdin = |path: &PathBuf| path == Path::new("-");
        if paths.iter().filter(|path| is_stdin(path)).count() > 1 {
            return Err(Halt::Failed("standard input (-) can be read only once".to_owned()));
        }
        let paths = if paths.is_empty() { vec!["-".into()] } else { paths };
        let root = |path| match is_stdin(&path) {
            true => Self { metadata: None, input: Input::Stdin },
            false => Self { metadata: fs::metadata(&path).ok(), input: Input::Named(path) },
        };
        Ok(paths.into_iter().map(root).collect())
    }

    pub(super) fn is_folder(&self) -> bool {
        self.metadata.as_ref().is_some_and(Metadata::is_dir)
    }

    pub(super) fn is_live(&self) -> bool {
        !self.is_folder() && self.size().is_none()
    }

    pub(super) fn size(&self) -> Option<u64> {
        self.metadata.as_ref().filter(|metadata| metadata.is_file()).map(Metadata::len)
    }

    /// The root itself, or a folder's files by name, without those that are hidden or in an ignore file.
    pub(super) fn walk(
        &self,
        encoding: Option<Encoding>,
    ) -> Box<dyn Iterator<Item = Result<Input, Notice>> + Send> {
        let (Input::Named(folder), true) = (&self.input, self.is_folder()) else {
            return Box::new([Ok(self.input.clone())].into_iter());
        };
        let entries = ignore::WalkBuilder::new(folder).skip_stdout(true).sort_by_file_name(Ord::cmp).build();
        let mut files = entries
            .filter_map(|entry| match entry {
                Ok(entry) if entry.error().is_some() => {
                    entry.error().map(|error| Err(Notice::Warning(error.to_string())))
                }
                Ok(entry) => entry.file_type()?.is_file().then(|| Ok(Input::Found(entry.into_path()))),
                Err(error) if error.is_io() => Some(Err(Notice::Error(error.to_string()))),
                Err(error) => Some(Err(Notice::Warning(error.to_string()))),
            })
            .fuse();
        let mut warning = Some(Notice::Warning(format!(
            "{}: no file to search; hidden, ignored and binary files and symbolic links are skipped unless named",
            folder.display()
        )));
        Box::new(iter::from_fn(move || {
            let Some(file) = files.next() else { return warning.take().map(Err) };
            warning.take_if(|_| matches!(&file, Ok(Input::Found(path)) if !is_binary(path, encoding)));
            Some(file)
        }))
    }
}

impl Input {
    pub(super) fn path(&self) -> Option<&Path> {
        match self {
            Self::Stdin => None,
            Self::Named(path) | Self::Found(path) => Some(path),
        }
    }

    pub(super) fn name(&self) -> std::borrow::Cow<'_, str> {
        self.path().map_or("<stdin>".into(), Path::to_string_lossy)
    }

    pub(super) fn unreadable(&self, error: &io::Error) -> Notice {
        Notice::Error(format!("{}: {error}", self.name()))
    }
}

/// Whether a file in a folder will be skipped, judged by its start. One that cannot be read gets an error instead.
fn is_binary(path: &Path, encoding: Option<Encoding>) -> bool {
    let judge = || -> io::Result<bool> {
        let mut file = BufReader::new(File::open(path)?);
        let gzip = compression::is_gzip(file.fill_buf()?);
        let packed = compression::unsupported(file.buffer()).is_some();
        let bytes: Box<dyn Read> = if gzip { Box::new(Gzip::new(file)) } else { Box::new(file) };
        let mut head = Vec::new();
        bytes.take(8 << 10).read_to_end(&mut head)?;
        Ok(packed || wspan_decode::decode(&head, encoding).1.binary)
    };
    judge().unwrap_or(false)
}
