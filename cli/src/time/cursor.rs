//! Text that is read from the front, a piece at a time.

/// What is still to be read.
#[derive(Clone, Copy)]
pub struct Cursor<'a>(pub &'a str);

impl<'a> Cursor<'a> {
    pub fn take(&mut self, wanted: fn(&u8) -> bool) -> &'a str {
        let length = self.0.bytes().take_while(wanted).count();
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest;
        taken
    }

    pub fn eat(&mut self, characters: &[char]) -> Option<()> {
        self.0 = self.0.strip_prefix(characters)?;
        Some(())
    }

    /// Takes a word, in any case.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let split = self.0.split_at_checked(word.len());
        let found = split.filter(|(head, _)| head.eq_ignore_ascii_case(word));
        found.inspect(|(_, rest)| self.0 = rest).is_some()
    }

    pub fn skip_blanks(&mut self) {
        self.0 = self.0.trim_start();
    }

    pub fn number(&mut self, fewest_digits: usize, most_digits: usize) -> Option<u32> {
        let digits = self.take(u8::is_ascii_digit);
        let fits = (fewest_digits..=most_digits).contains(&digits.len());
        digits.parse().ok().filter(|_| fits)
    }
}
