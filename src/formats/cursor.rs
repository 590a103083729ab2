//! A position in text, for the formats that are parsed by hand.

use super::matrices::{Grid, Row};
use crate::base::{
    error::{Error, Result, bad_input},
    text::excerpt,
};

pub struct Cursor<'a> {
    text: &'a str,
    pub rest: &'a str,
    first_line: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, first_line: usize) -> Cursor<'a> {
        Cursor { text, rest: text, first_line }
    }

    /// The next character after any white space.
    pub fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.peek();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        taken
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = if self.rest.trim().is_empty() { "the end (is it cut short?)".into() } else { excerpt(self.rest) };
        self.located(bad_input!("expected {what}, found {found}"))
    }

    /// Adds the current line to an error.
    pub fn located(&self, error: Error) -> Error {
        let passed = &self.text[..self.text.len() - self.rest.len()];
        error.at(format!("line {}", self.first_line + passed.matches('\n').count()))
    }

    /// Items between brackets, separated by commas.
    pub fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.expect(open)?;
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") {
                self.expect(close)?;
                break;
            }
        }
        Ok(items)
    }

    /// A list of equally long lists of numbers.
    pub fn grid(&mut self, brackets: [&str; 2]) -> Result<Grid> {
        let mut entries = Row::default();
        let mut number = |cursor: &mut Self| {
            cursor.peek();
            let text = cursor.take_while(|c| !",{}[]\n".contains(c)).trim_end();
            if text.is_empty() {
                return Err(cursor.expected("a number"));
            }
            let pushed = if let Some(spaced) = text.strip_prefix("- ") {
                entries.push_text(&format!("-{}", spaced.trim()))
            } else {
                entries.push_text(text)
            };
            pushed.map_err(|error| cursor.located(error))
        };
        let lengths = self.list(brackets, |cursor| Ok(cursor.list(brackets, &mut number)?.len()))?;
        match lengths[..] {
            [columns, ..] if lengths.iter().all(|&length| length == columns) => {
                Ok(Grid { size: (lengths.len(), columns), form: entries.form })
            }
            _ => Err(self.located(bad_input!("a matrix is empty, or its rows differ in length"))),
        }
    }
}
