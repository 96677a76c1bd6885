//! Searching a log, paging through the results and summing them up.

pub mod search;

use core::ffi::{c_char, c_int};

use flashkeep::Error;
use flashkeep::forward::{
    Compare, Condition, FieldName, Kind, MAX_CONDITIONS, PageToken, Query, Subject,
};
use flashkeep::log::{Channel, Selection};

use crate::error::{Code, code};
use crate::pointer::{Output, all_zero, input, slice};
use crate::reader::entry::{FK_ENTRY_BLOB, FK_ENTRY_GROUP};
use crate::reader::{FK_ANY_CHANNEL, fk_selection_t};
use crate::text::string;

/// The most conditions in a query.
pub const FK_MAX_CONDITIONS: usize = 4;
/// The most bytes in the name of a JSON field.
pub const FK_MAX_FIELD_NAME: usize = 31;
const _: () = assert!(FK_MAX_CONDITIONS == MAX_CONDITIONS && FK_MAX_FIELD_NAME == FieldName::MAX);

/// For fk_query_t::tag: blobs with any tag, and groups.
pub const FK_ANY_TAG: i16 = -1;

/// `<`
pub const FK_COMPARE_LESS: u8 = 1;
/// `<=`
pub const FK_COMPARE_AT_MOST: u8 = 2;
/// `==`
pub const FK_COMPARE_EQUAL: u8 = 3;
/// `!=`
pub const FK_COMPARE_NOT_EQUAL: u8 = 4;
/// `>=`
pub const FK_COMPARE_AT_LEAST: u8 = 5;
/// `>`
pub const FK_COMPARE_GREATER: u8 = 6;

/// Where in an entry a number is found.
#[repr(C)]
pub struct fk_subject_t {
    /// A top-level field of a blob with #FK_TAG_JSON; `true` is 1 and `false` 0. NULL for a channel.
    pub field: *const c_char,
    /// The channel of a group, if there is no field.
    pub channel: u8,
    /// Must be zero.
    pub reserved: [u8; 7],
}

impl fk_subject_t {
    pub(crate) unsafe fn read(subject: *const Self) -> Result<Subject, Code> {
        let given = unsafe { input(subject) }?;
        all_zero(&given.reserved)?;
        if given.field.is_null() {
            return Ok(Subject::Channel(Channel(given.channel)));
        }
        Ok(Subject::Field(FieldName::new(unsafe {
            string(given.field)
        }?)?))
    }
}

/// A test of one number. An entry that lacks the number, or holds NaN, fails every test.
#[repr(C)]
pub struct fk_condition_t {
    /// The number to test.
    pub subject: fk_subject_t,
    /// What to compare it with.
    pub value: f32,
    /// One of the `FK_COMPARE_*` values.
    pub compare: u8,
    /// Must be zero.
    pub reserved: [u8; 3],
}

impl fk_condition_t {
    unsafe fn read(&self) -> Result<Condition, Code> {
        all_zero(&self.reserved)?;
        Ok(Condition {
            subject: unsafe { fk_subject_t::read(&self.subject) }?,
            compare: match self.compare {
                FK_COMPARE_LESS => Compare::Less,
                FK_COMPARE_AT_MOST => Compare::AtMost,
                FK_COMPARE_EQUAL => Compare::Equal,
                FK_COMPARE_NOT_EQUAL => Compare::NotEqual,
                FK_COMPARE_AT_LEAST => Compare::AtLeast,
                FK_COMPARE_GREATER => Compare::Greater,
                _ => return Err(Error::InvalidArgument.into()),
            },
            value: self.value,
        })
    }
}

/// A selection with further tests. Start from fk_query_init(). Nothing is kept by pointer.
#[repr(C)]
pub struct fk_query_t {
    /// Range, channel and order. Its `latest` counts entries that pass the tests below.
    pub selection: fk_selection_t,
    /// All of them must hold.
    pub conditions: *const fk_condition_t,
    /// At most #FK_MAX_CONDITIONS.
    pub condition_count: usize,
    /// A token from fk_search_page() of a query that differed at most in `limit`, or NULL.
    pub page: *const c_char,
    /// Keeps the first match and every Nth after it. 0 and 1 keep all.
    pub every: u32,
    /// The most entries to give, which is the size of a page; 0 for all.
    pub limit: u32,
    /// Only blobs with this tag, or #FK_ANY_TAG.
    pub tag: i16,
    /// Only #FK_ENTRY_GROUP or only #FK_ENTRY_BLOB; 0 for both.
    pub kind: u8,
    /// Must be zero.
    pub reserved: [u8; 21],
}

impl fk_query_t {
    /// Null asks for everything.
    pub(crate) unsafe fn read(given: *const Self) -> Result<Query, Code> {
        let mut query = Query::ALL;
        if given.is_null() {
            return Ok(query);
        }
        let given = unsafe { input(given) }?;
        all_zero(&given.reserved)?;
        unsafe { fk_selection_t::read(&given.selection, &mut query.selection) }?;
        for condition in unsafe { slice(given.conditions, given.condition_count) }? {
            query.require(unsafe { condition.read() }?)?;
        }
        if !given.page.is_null() {
            query.page = Some(PageToken::parse(unsafe { string(given.page) }?)?);
        }
        query.every = given.every;
        query.limit = (given.limit != 0).then_some(given.limit);
        query.kind = match (given.kind, given.tag) {
            (0, FK_ANY_TAG) => Kind::Any,
            (FK_ENTRY_GROUP, FK_ANY_TAG) => Kind::Groups,
            (FK_ENTRY_BLOB, FK_ANY_TAG) => Kind::Blobs,
            (0 | FK_ENTRY_BLOB, tag @ 0..=255) => Kind::Tagged(tag as u8),
            _ => return Err(Error::InvalidArgument.into()),
        };
        Ok(query)
    }
}

/// Makes a query for everything, oldest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_query_init(query: *mut fk_query_t) -> c_int {
    const ALL: Selection = Selection::ALL;
    code(|| {
        unsafe { Output::required(query) }?.set(fk_query_t {
            selection: fk_selection_t {
                first_seq: ALL.first_seq,
                end_seq: ALL.end_seq,
                from_ms: ALL.from,
                to_ms: ALL.to,
                latest: 0,
                channel: FK_ANY_CHANNEL,
                newest_first: false,
                reserved: Default::default(),
            },
            conditions: core::ptr::null(),
            condition_count: 0,
            page: core::ptr::null(),
            every: 1,
            limit: 0,
            tag: FK_ANY_TAG,
            kind: 0,
            reserved: [0; 21],
        })
    })
}
