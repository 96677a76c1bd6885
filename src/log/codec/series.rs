//! The values of one channel.

use super::bits::{Bits, fold, unfold};
use super::grid::{Form, Grid, places};
use super::residual::{BIT, Level, Repeats, log2, track};

const FORM_WIDTH: u32 = 2;
const CHURN_SHIFT: u32 = 4;
const CHURN_MIXED: u8 = 32;
/// The trend is the share of the last change that is expected again, in 64ths.
const TREND_STEP: i32 = 3;
const TREND_MIN: i32 = -32;
const TREND_MAX: i32 = 64;
/// The bits of a [`Form::FLOAT`] residual that go through the adaptive code.
const FLOAT_WIDTH: i32 = 6;
const GUESS_SHIFT: u32 = 2;
/// In place of the slope until a residual has been seen.
const NO_SLOPE: i16 = i16::MIN;

/// A writer moves to a coarser form once a run of values has wasted this many sixteenths of a bit.
const WASTE_LIMIT: u8 = 200;
const WASTE_LIMIT_MIXED: u8 = 80;
const WASTE_PER_VALUE: i32 = 100;

/// What is known of a channel's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed)]
pub(super) struct Series {
    last: u32,
    level: Level,
    /// The last change, in steps of the present form.
    slope: i16,
    trend: i8,
    form: Form,
    repeats: Repeats,
    /// How often the form changes, out of 256.
    churn: u8,
    /// Steers only the writer's choice of form.
    waste: u8,
}

impl Series {
    pub(super) const NEW: Self = Self {
        last: 0,
        level: Level(0),
        slope: NO_SLOPE,
        trend: 0,
        form: Form::FLOAT,
        repeats: Repeats::NEW,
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

    /// Codes the first value of a channel.
    pub(super) fn start(&mut self, bits: &mut Bits, value: u32) {
        let (shortest, _) = Form::shortest(value);
        self.form = code_form(bits, shortest);
        let (step, fineness);
        if self.form == Form::FLOAT || self.form == Form::VERBATIM {
            self.form = Form::FLOAT;
            self.last = bits.wide_field(value, 32);
            (step, fineness) = (1 << 24, (places(self.last) - 8) * BIT);
        } else {
            let grid = self.form.grid();
            let folded = fold(grid.step(value).0);
            let width = bits.field(32 - folded.leading_zeros(), 5);
            step = bits.wide_field(folded, width);
            self.last = grid.float(unfold(step));
            fineness = grid.fineness;
        }
        self.level = Level(((log2(step) >> GUESS_SHIFT) - fineness) as i16);
    }

    /// Codes a later value.
    pub(super) fn code(&mut self, bits: &mut Bits, awake: bool, value: u32) {
        let before = self.last;
        if self.repeats.code(bits, awake, value == before) {
            if self.slope != NO_SLOPE {
                self.slope = 0;
            }
        } else {
            self.code_change(bits, value);
        }
        self.repeats.learn(self.last == before);
    }

    fn is_mixed(&self) -> bool {
        self.churn >= CHURN_MIXED
    }

    fn grid(&self, form: Form) -> Grid {
        if form != Form::FLOAT {
            return form.grid();
        }
        // The last value keeps between 6 and all 24 of its bits.
        let finest = places(self.last);
        let shift = FLOAT_WIDTH - (i32::from({ self.level }.0) >> 4);
        Grid::binary(shift.max(finest - 18).min(finest))
    }

    /// The step of `value` in `form`, if that form can hold it.
    fn step(&self, form: Form, value: u32) -> Option<i32> {
        let grid = self.grid(form);
        let tail = tail_width(form, &grid, value);
        let (step, exact) = grid.step(value >> tail << tail);
        (exact && (form != Form::FLOAT || step != 0)).then_some(step)
    }

    /// The writer's choice of form, and the step in it.
    fn choose(&mut self, value: u32) -> (Form, i32) {
        let (shortest, fineness) = Form::shortest(value);
        let present = match self.form {
            Form::FLOAT => places(value) * BIT,
            form => form.grid().fineness,
        };
        self.waste = match (present - fineness).min(WASTE_PER_VALUE) {
            wasted @ 1.. => self.waste.saturating_add(wasted as u8),
            _ => 0,
        };
        let limit = if self.is_mixed() {
            WASTE_LIMIT_MIXED
        } else {
            WASTE_LIMIT
        };
        if self.waste < limit {
            if let Some(step) = self.step(self.form, value) {
                return (self.form, step);
            }
        }
        self.waste = 0;
        match self.step(shortest, value) {
            Some(step) => (shortest, step),
            None => (Form::VERBATIM, 0),
        }
    }

    fn code_change(&mut self, bits: &mut Bits, value: u32) {
        let reading = bits.is_reading();
        let mut chooser = *self;
        let (form, step) = if reading {
            (self.form, 0)
        } else {
            chooser.choose(value)
        };
        let keeps = form == self.form;
        let mut coded = None;
        if !self.is_mixed() || bits.flag(keeps) {
            coded = self.code_step(bits, self.form, keeps.then_some(step), true, value);
        }
        self.churn = track(self.churn, coded.is_none(), CHURN_SHIFT);
        if coded.is_none() {
            let form = code_form(bits, form);
            if form == Form::VERBATIM {
                coded = Some(bits.wide_field(value, 32));
            } else {
                self.form = form;
                coded = self.code_step(bits, form, Some(step), false, value);
            }
        }
        bits.damaged |= coded.is_none();
        self.last = coded.unwrap_or(0);
        if reading {
            // A reader may go on to append, and then has to choose as the writer would have.
            chooser.choose(self.last);
        }
        self.waste = chooser.waste;
    }

    /// Codes a step or the escape, and returns the value.
    fn code_step(
        &mut self,
        bits: &mut Bits,
        form: Form,
        step: Option<i32>,
        same_form: bool,
        value: u32,
    ) -> Option<u32> {
        let grid = self.grid(form);
        let (base, on_grid) = grid.step(self.last);
        let first = self.slope == NO_SLOPE;
        let steady = same_form && form != Form::FLOAT;
        let slope = if steady && !first {
            self.slope.into()
        } else {
            0
        };
        let expected = (slope * i32::from(self.trend) + 32) >> 6;
        // After a cleared repeat flag the change cannot be zero, so the positive ones move down.
        let skips_zero = steady && on_grid && self.repeats.is_flagged();

        let folded = step.map(|step| {
            let change = step - base;
            fold(change - i32::from(skips_zero && change > 0) - expected)
        });
        let mut level = self.level;
        let folded = level.code(bits, grid.fineness, folded)?;
        level.learn(grid.fineness, folded, first);
        self.level = level;
        let residual = unfold(folded);
        let mut change = residual.wrapping_add(expected);
        change = change.wrapping_add(i32::from(skips_zero && change >= 0));

        let agreement = change.wrapping_sub(expected).signum() * slope.signum();
        self.trend =
            (i32::from(self.trend) + agreement * TREND_STEP).clamp(TREND_MIN, TREND_MAX) as i8;
        self.slope = change.clamp(-0x7FFF, 0x7FFF) as i16;

        let head = if bits.is_reading() {
            grid.float(base.wrapping_add(change))
        } else {
            value
        };
        Some(head | bits.field(value, tail_width(form, &grid, head)))
    }
}

/// The low bits of `float` that lie below the grid and follow the step as they are.
fn tail_width(form: Form, grid: &Grid, float: u32) -> u32 {
    match form {
        Form::FLOAT => (places(float) - grid.shift).clamp(0, 23) as u32,
        _ => 0,
    }
}

fn code_form(bits: &mut Bits, form: Form) -> Form {
    let symbol = bits.small(form.0.into(), FORM_WIDTH);
    bits.damaged |= symbol > Form::LAST.0.into();
    Form(symbol.min(Form::LAST.0.into()) as u8)
}
