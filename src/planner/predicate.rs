//! The call that the planner asks about, prepared so that it can be tried on other values.

use std::ffi::CStr;
use std::ptr::null_mut;

use luhn_core::alphabet::Scheme;
use luhn_core::cards::Rule;
use luhn_core::kind::Kind;
use pgrx::is_a;
use pgrx::pg_sys::{self, Datum, InvalidOid, Node, NodeTag, Oid, SupportRequestSelectivity};

use crate::datum::TextArgument;

/// The function `text(character)`, which PostgreSQL puts around a `char(n)` column.
const TEXT_OF_CHAR: Oid = Oid::from_u32(401);

pub struct Predicate {
    function: pg_sys::FmgrInfo,
    /// The first argument, without any cast from `char(n)`.
    pub column: *mut Node,
    pub column_type: Oid,
    is_cast_from_char: bool,
    second_argument: Option<Datum>,
    /// Whether it searches free text, as opposed to checking a number.
    pub searches_text: bool,
}

impl Predicate {
    /// Returns `None` if there is a second argument that is no constant, or would raise an error.
    ///
    /// # Safety
    /// `request` must come from the planner.
    pub unsafe fn of(request: &SupportRequestSelectivity) -> Option<Predicate> {
        // SAFETY: the arguments are expression nodes, and each is cast only after its tag is checked.
        unsafe {
            let symbol = c_symbol(request.funcid);
            let second_argument = match argument(request.args, 1) {
                Some(node) => Some(legal_constant(node, symbol)?),
                None => None,
            };

            let mut column = argument(request.args, 0)?;
            let cast = column.cast::<pg_sys::FuncExpr>();
            let is_cast_from_char =
                is_a(column, NodeTag::T_FuncExpr) && (*cast).funcid == TEXT_OF_CHAR;
            if is_cast_from_char {
                column = argument((*cast).args, 0)?;
            }

            let mut function = pg_sys::FmgrInfo::default();
            pg_sys::fmgr_info(request.funcid, &mut function);
            Some(Predicate {
                function,
                column,
                column_type: pg_sys::getBaseType(pg_sys::exprType(column)),
                is_cast_from_char,
                second_argument,
                searches_text: symbol.starts_with(b"luhn_has_card"),
            })
        }
    }

    /// # Safety
    /// `value` must be of `column_type`, and not NULL.
    pub unsafe fn passes(&mut self, mut value: Datum) -> bool {
        // SAFETY: each function gets the types that it gets in the query, and pgrx guards the calls.
        unsafe {
            if self.is_cast_from_char {
                value = pg_sys::OidFunctionCall1Coll(TEXT_OF_CHAR, InvalidOid, value);
            }
            let function = &mut self.function;
            let answer = match self.second_argument {
                Some(second) => pg_sys::FunctionCall2Coll(function, InvalidOid, value, second),
                None => pg_sys::FunctionCall1Coll(function, InvalidOid, value),
            };
            answer.value() != 0
        }
    }
}

/// # Safety
/// `arguments` must be a list of nodes, or null for an empty one.
unsafe fn argument(arguments: *mut pg_sys::List, place: usize) -> Option<*mut Node> {
    // SAFETY: a list has `length` elements.
    unsafe {
        let list = arguments.as_ref()?;
        (place < list.length as usize).then(|| (*list.elements.add(place)).ptr_value.cast())
    }
}

/// Functions are told apart by symbol. An SQL name can be changed, and an address is ambiguous in a
/// backend that has loaded two versions of the library.
///
/// # Safety
/// The result lives in the current memory context, and must not be kept for longer.
unsafe fn c_symbol<'a>(function: Oid) -> &'a [u8] {
    let (mut library, mut symbol) = (null_mut(), null_mut());
    // SAFETY: it sets each to a C string or to NULL, and pgrx guards it.
    unsafe {
        pg_sys::fmgr_symbol(function, &mut library, &mut symbol);
        if symbol.is_null() {
            b""
        } else {
            CStr::from_ptr(symbol).to_bytes()
        }
    }
}

/// Returns the value of a second argument, if it is a constant that the function accepts.
///
/// # Safety
/// `node` must be the second argument of a call of the function with that `symbol`.
unsafe fn legal_constant(node: *mut Node, symbol: &[u8]) -> Option<Datum> {
    // SAFETY: the tag is checked before the cast.
    let constant = unsafe { is_a(node, NodeTag::T_Const).then(|| &*node.cast::<pg_sys::Const>()) }?;
    if constant.constisnull {
        return None;
    }
    // SAFETY: the second argument of each function below is `text`.
    let text = || unsafe { TextArgument::from_datum(constant.constvalue).text() };
    let is_legal = match symbol {
        b"luhn_valid_alphabet_wrapper" => Scheme::new(text()).is_ok(),
        b"luhn_valid_as_wrapper" => Kind::named(text()).is_ok(),
        b"luhn_has_card_by_rule_wrapper" => Rule::named(text()).is_ok(),
        _ => false,
    };
    is_legal.then_some(constant.constvalue)
}
