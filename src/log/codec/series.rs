//! The values of one channel.

use super::bits::{Bits, fold, unfold};
use super::grid::{DIGIT, Form, Grid, places};
use super::residual::{BIT, Repeats, code_residual, log2, next_level, track};

const FORM_WIDTH: u32 = 1;
const FIRST_WIDTH: i32 = 11;
const CHURN_SHIFT: u32 = 2;
const CHURN_MIXED: u8 = 32;
const TREND_STEP: i32 = 2;
const TREND_MIN: i32 = -32;
const TREND_MAX: i32 = 63;
/// The bits of a [`Form::FLOAT`] residual that go through the adaptive code.
const FLOAT_WIDTH: i32 = 7;
const GUESS_SHIFT: u32 = 2;

/// A writer moves to a coarser form once a run of values has wasted this many sixteenths of a bit.
const WASTE_LIMIT: u8 = 250;
const WASTE_LIMIT_MIXED: u8 = 100;

/// What is known of a channel's values. Packed, to share 16 bytes with the channel's links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed)]
pub(super) struct Series {
    last: u32,
    /// The logarithm of a usual residual in the channel's own unit, so it outlives a change of grid.
    level: i16,
    /// The last change, in steps.
    slope: i16,
    /// The share of the last change that is expected again, in 64ths.
    trend: i8,
    form: Form,
    repeats: Repeats,
    /// How often the form changes, out of 256.
    churn: u8,
    /// Steers only the writer's choice of form.
    waste: u8,
}

impl Series {
    pub(super) const ZERO: Self = Self {
        last: 0,
        level: 0,
        slope: 0,
        trend: 0,
        form: Form::FLOAT,
        repeats: Repeats::NEVER,
        churn: 0,
        waste: 0,
    };

    pub(super) fn last(&self) -> u32 {
        self.last
    }

    /// Whether the group's header has to wake the quiet series for this value.
    pub(super) fn must_wake(&self, value: u32) -> bool {
        self.repeats.is_quiet() && value != self.last
    }

    /// Codes a value; `first` if the series is new, and so [`Self::ZERO`].
    pub(super) fn code(&mut self, bits: &mut Bits, value: u32, first: bool, awake: bool) {
        let before = self.last;
        let mut turn = Turn::SameForm;
        if first {
            (self.repeats, turn) = (Repeats::NEW, Turn::First);
        } else if self.repeats.code(bits, awake, value == before) {
            self.slope = 0;
        } else {
            let kept = self.code_step(bits, value, turn);
            self.churn = track(self.churn, !kept, CHURN_SHIFT);
            if !kept {
                turn = Turn::NewForm;
            }
        }
        if turn != Turn::SameForm && self.code_form(bits, value) {
            bits.damaged |= !self.code_step(bits, value, turn);
        }
        self.repeats.learn(self.last == before);
    }

    /// Codes a new form. Returns true if a step follows, and false if the value came verbatim.
    #[inline(never)]
    fn code_form(&mut self, bits: &mut Bits, value: u32) -> bool {
        let before = self.form;
        self.form = Form::shortest(value);
        let form = self
            .step(self.grid(), value)
            .map_or(Form::VERBATIM, |_| self.form);
        let symbol = bits.small(form.0.into(), FORM_WIDTH);
        bits.damaged |= symbol > Form::LAST.0.into();
        (self.form, self.slope, self.waste) = (Form(symbol as u8), 0, 0);
        let verbatim = bits.damaged || self.form == Form::VERBATIM;
        if verbatim {
            self.form = before;
            self.last = bits.field(value, 32);
        }
        !verbatim
    }

    /// Codes the value in the present form. Returns false if a new form follows instead.
    fn code_step(&mut self, bits: &mut Bits, value: u32, turn: Turn) -> bool {
        let grid = self.grid();
        let mixed = self.churn >= CHURN_MIXED;
        let mut step = None;
        if !bits.is_reading() {
            let limit = if mixed {
                WASTE_LIMIT_MIXED
            } else {
                WASTE_LIMIT
            };
            step = self.step(grid, value).filter(|&step| {
                self.note_waste(step, value);
                self.waste < limit || turn != Turn::SameForm
            });
        }
        if turn == Turn::SameForm && mixed && !bits.flag(step.is_some()) {
            return false;
        }
        let Some(step) = self.code_change(bits, grid, step, turn) else {
            return false;
        };
        self.last = if bits.is_reading() {
            grid.float(step)
        } else {
            value
        };
        if self.form == Form::FLOAT {
            self.last |= bits.field(value, tail_width(grid, self.last));
        }
        if bits.is_reading() {
            // A reader may go on to append, and then chooses as the writer would have.
            self.note_waste(step, self.last);
        }
        true
    }

    /// Codes a step by its distance from the prediction, or `None` as the escape.
    fn code_change(
        &mut self,
        bits: &mut Bits,
        grid: Grid,
        step: Option<i32>,
        turn: Turn,
    ) -> Option<i32> {
        let (base, on_grid) = grid.step(self.last);
        let expected = (i32::from(self.slope) * i32::from(self.trend) + 32) >> 6;
        // After a cleared repeat flag the change cannot be zero, so the positive ones move down.
        let skips_zero =
            on_grid && turn != Turn::First && self.form != Form::FLOAT && self.repeats.is_flagged();
        let folded =
            step.map(|step| fold(step - base - i32::from(skips_zero && step > base) - expected));

        let mut level = i32::from(self.level) + grid.fineness();
        if turn == Turn::First {
            level = FIRST_WIDTH * BIT;
        }
        let folded = code_residual(bits, level, folded)?;
        let mut change = unfold(folded).wrapping_add(expected);
        change = change.wrapping_add(i32::from(skips_zero && change >= 0));

        if turn == Turn::First {
            level = log2(folded) >> GUESS_SHIFT;
        } else {
            level = next_level(level, folded);
            self.learn_change(change, expected);
        }
        self.level = (level - grid.fineness()) as i16;
        Some(base.wrapping_add(change))
    }

    fn learn_change(&mut self, change: i32, expected: i32) {
        if self.slope != 0 && change != expected {
            let nudge = if (change > expected) == (self.slope > 0) {
                TREND_STEP
            } else {
                -TREND_STEP
            };
            self.trend = (i32::from(self.trend) + nudge).clamp(TREND_MIN, TREND_MAX) as i8;
        }
        self.slope = change.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
    }

    fn grid(&self) -> Grid {
        if self.form != Form::FLOAT {
            return self.form.grid();
        }
        // The last value keeps between 6 and all 24 of its bits.
        let finest = places(self.last);
        let wanted = FLOAT_WIDTH - (i32::from(self.level) >> 4);
        Grid::binary(wanted.max(finest - 18).min(finest))
    }

    /// The step of `value`, if the present form can hold it.
    #[inline(always)]
    fn step(&self, grid: Grid, value: u32) -> Option<i32> {
        let is_float = self.form == Form::FLOAT;
        let tail = if is_float { tail_width(grid, value) } else { 0 };
        let (step, exact) = grid.step(value >> tail << tail);
        (exact && (step != 0 || !is_float)).then_some(step)
    }

    /// Adds up what the present form has wasted since a value last needed it.
    fn note_waste(&mut self, step: i32, value: u32) {
        let wasted = match self.form {
            Form::FLOAT => i32::from(Form::shortest(value) != Form::FLOAT) * 2 * DIGIT,
            form => form.waste(step),
        };
        self.waste = if wasted == 0 {
            0
        } else {
            self.waste.saturating_add(wasted as u8)
        };
    }
}

/// Why a step is coded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    SameForm,
    NewForm,
    First,
}

/// The low bits of a [`Form::FLOAT`] that lie below the grid and follow the step as they are.
fn tail_width(grid: Grid, float: u32) -> u32 {
    (places(float) - (grid.fineness() >> 4)).clamp(0, 23) as u32
}
