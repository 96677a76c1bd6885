//! Runs a piece of code once for each way in which its choices can fall.

/// The choices of one run, each with how many options it had.
#[derive(Default)]
pub(super) struct Tape {
    choices: Vec<(usize, usize)>,
    position: usize,
}

impl Tape {
    /// A number below `options`: the one of the last run, as far as this run repeats it.
    pub fn choose(&mut self, options: usize) -> usize {
        if options == 1 {
            return 0;
        }
        if self.position == self.choices.len() {
            self.choices.push((0, options));
        }
        self.position += 1;
        self.choices[self.position - 1].0
    }

    /// Prepares the same run once more.
    pub fn rewind(&mut self) {
        self.position = 0;
    }

    /// Prepares the next run, and says whether there is one.
    pub fn advance(&mut self) -> bool {
        self.rewind();
        while let Some((choice, options)) = self.choices.pop() {
            if choice + 1 < options {
                self.choices.push((choice + 1, options));
                return true;
            }
        }
        false
    }
}

#[test]
fn every_path_is_taken_once() {
    let (mut tape, mut paths) = (Tape::default(), Vec::new());
    loop {
        let first = tape.choose(3);
        paths.push((first, tape.choose(first + 1)));
        if !tape.advance() {
            break;
        }
    }
    assert_eq!(paths, [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)]);
}
