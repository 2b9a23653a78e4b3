//! Runs the Rust examples of the README and the manual as doctests.

macro_rules! pages {
    ($($name:ident: $path:literal),*) => {$(
        #[doc = include_str!(concat!("../../../", $path))]
        struct $name;
    )*};
}

pages!(Readme: "README.md", Automata: "docs/automata.md", Rust: "docs/rust.md", Semirings: "docs/semirings.md");
