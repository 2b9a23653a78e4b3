//! A table, in plain text, Markdown and HTML.

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub(crate) struct Table {
    /// A heading that starts with `>` is that of a column of numbers.
    headings: &'static [&'static str],
    rows: Vec<Row>,
}

enum Row {
    Section(String),
    Cells(Vec<String>),
}

impl Table {
    pub(super) fn new(headings: &'static [&'static str]) -> Self {
        Self { headings, rows: Vec::new() }
    }

    pub(super) fn section(&mut self, title: String) {
        self.rows.push(Row::Section(title));
    }

    pub(super) fn row(&mut self, cells: Vec<String>) {
        assert_eq!(cells.len(), self.headings.len());
        self.rows.push(Row::Cells(cells));
    }

    fn header(&self) -> Vec<String> {
        self.headings.iter().map(|heading| heading.trim_start_matches('>').to_owned()).collect()
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.headings[column].starts_with('>')
    }

    pub(crate) fn text(&self) -> String {
        let header = Row::Cells(self.header());
        let rows = || [&header].into_iter().chain(&self.rows);
        let width = |column: usize| {
            let cells = rows().filter_map(|row| if let Row::Cells(cells) = row { Some(cells) } else { None });
            cells.map(|cells| cells[column].chars().count()).max().unwrap_or(0)
        };
        let pad = |(column, cell): (usize, &String)| match self.is_numeric(column) {
            true => format!("  {cell:>0$}", width(column)),
            false => format!("  {cell:<0$}", width(column)),
        };
        let line = |row: &Row| match row {
            Row::Section(title) => format!("{title}\n"),
            Row::Cells(cells) => {
                cells.iter().enumerate().map(pad).collect::<String>().trim_end().to_owned() + "\n"
            }
        };
        rows().map(line).collect()
    }

    pub(super) fn markdown(&self) -> String {
        let line = |cells: &[String]| format!("| {} |\n", cells.join(" | "));
        let rule = |column| if self.is_numeric(column) { "--:" } else { "---" }.to_owned();
        let mut text = line(&self.header()) + &line(&(0..self.headings.len()).map(rule).collect::<Vec<_>>());
        for row in &self.rows {
            text += &match row {
                Row::Section(title) => format!("| **{title}** |{}\n", " |".repeat(self.headings.len() - 1)),
                Row::Cells(cells) => line(cells),
            };
        }
        text
    }

    pub(super) fn html(&self) -> String {
        let line = |tag: &str, cells: &[String]| {
            let cell = |(column, cell): (usize, &String)| {
                let class = if self.is_numeric(column) { " class=number" } else { "" };
                format!("<{tag}{class}>{}</{tag}>", escape(cell))
            };
            format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).collect::<String>())
        };
        let mut text = line("th", &self.header());
        for row in &self.rows {
            text += &match row {
                Row::Section(title) => {
                    format!(
                        "<tr><th class=section colspan={}>{}</th></tr>\n",
                        self.headings.len(),
                        escape(title)
                    )
                }
                Row::Cells(cells) => line("td", cells),
            };
        }
        format!("<div class=table><table>\n{text}</table></div>\n")
    }
}

#[cfg(test)]
mod tests {
    use super::Table;

    #[test]
    fn numbers_align_right_and_html_is_escaped() {
        let mut table = Table::new(&["Name", ">Time"]);
        table.section("Slow".to_owned());
        table.row(vec!["ε".to_owned(), "> 5 s".to_owned()]);
        assert_eq!(table.text(), "  Name   Time\nSlow\n  ε     > 5 s\n");
        assert_eq!(table.markdown(), "| Name | Time |\n| --- | --: |\n| **Slow** | |\n| ε | > 5 s |\n");
        assert!(table.html().contains("<td>ε</td><td class=number>&gt; 5 s</td>"));
    }
}
