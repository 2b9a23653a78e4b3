//! One self-contained page, with the marked text beside a table of the rows. Its items may change in any version.
//!
//! A `Clipper` makes each row into all that the page shows of it, so that a large document need not be kept. `render`
//! then makes the page. `escape` keeps users' text from acting as markup, here and in the other formats.
//!
//! ```
//! use wspan_report::{Clipper, Options, render};
//! use wspan_syntax::Columns;
//! use wspan_vset::Span;
//!
//! let columns = Columns::new(vec!["x".into()], Vec::new(), Default::default(), false);
//! let (row, _) = Clipper::new("a.txt".into(), "1 < 2", &columns, false).clip(&[Span::new(2, 3)], 1, "true".into());
//! let page = render(&[row], None, &columns, &Options::default());
//! assert!(page.contains("&lt;</mark>"));
//! ```

#[doc(hidden)]
pub mod escape;
#[doc(hidden)]
pub mod page;
mod passages;
#[doc(hidden)]
pub mod row;

#[doc(hidden)]
pub use {
    page::{Options, places, render},
    row::{Clipper, Row, capacity},
};
