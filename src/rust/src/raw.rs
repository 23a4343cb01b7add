//! Reads and writes R lists directly.
//!
//! extendr enters every object that it touches in a table of protected objects, which takes longer
//! than a whole closed-form calculation. A list already protects its elements.

use extendr_api::prelude::*;
use extendr_ffi as r;
use std::slice::from_raw_parts;

// SAFETY, throughout: `List` is not `Send`, so this runs on R's thread. R neither moves nor changes
// a vector that a protected list holds, and types and lengths are checked before data is read.

/// An element of a named list that is borrowed for `'a`.
pub struct Element<'a> {
    pub name: &'a [u8],
    value: r::SEXP,
}

pub fn elements(list: &List) -> impl Iterator<Item = Element<'_>> {
    let (list, names) = unsafe { (list.get(), r::Rf_getAttrib(list.get(), r::R_NamesSymbol)) };
    let count = unsafe { r::Rf_xlength(list).min(r::Rf_xlength(names)) };
    (0..count).map(move |i| unsafe {
        let name = r::STRING_ELT(names, i);
        let name = from_raw_parts(r::R_CHAR(name).cast::<u8>(), r::Rf_xlength(name) as usize);
        Element { name, value: r::VECTOR_ELT(list, i) }
    })
}

impl<'a> Element<'a> {
    /// The length of a double vector, and 0 for anything else.
    fn double_count(&self) -> usize {
        let is_double = unsafe { r::TYPEOF(self.value) } == r::SEXPTYPE::REALSXP;
        if is_double {
            unsafe { r::Rf_xlength(self.value) as usize }
        } else {
            0
        }
    }

    /// The values of a non-empty double vector.
    pub fn doubles(&self) -> Option<&'a [f64]> {
        let count = self.double_count();
        (count > 0).then(|| unsafe { from_raw_parts(r::REAL(self.value), count) })
    }

    /// Those of a non-empty integer vector.
    pub fn wholes(&self) -> Option<&'a [i32]> {
        let count = unsafe { r::Rf_xlength(self.value) as usize };
        (count > 0 && unsafe { r::TYPEOF(self.value) } == r::SEXPTYPE::INTSXP)
            .then(|| unsafe { from_raw_parts(r::INTEGER(self.value), count) })
    }

    /// The value of a single double that has no class, names or dimensions.
    pub fn bare_number(&self) -> Option<f64> {
        let lacks =
            |attribute: r::SEXP| unsafe { r::Rf_getAttrib(self.value, attribute) == r::R_NilValue };
        let attributes = unsafe { [r::R_ClassSymbol, r::R_DimSymbol, r::R_NamesSymbol] };
        (self.double_count() == 1 && attributes.into_iter().all(lacks))
            .then(|| unsafe { *r::REAL(self.value) })
    }
}

/// A named list of double vectors.
pub fn double_list(columns: &[(&str, &[f64])]) -> List {
    let list = List::new(columns.len());
    unsafe {
        let names = r::Rf_protect(r::Rf_allocVector(r::SEXPTYPE::STRSXP, columns.len() as isize));
        for (i, (name, values)) in (0..).zip(columns) {
            let name =
                r::Rf_mkCharLenCE(name.as_ptr().cast(), name.len() as i32, r::cetype_t::CE_UTF8);
            r::SET_STRING_ELT(names, i, name);
            let vector = r::Rf_allocVector(r::SEXPTYPE::REALSXP, values.len() as isize);
            r::SET_VECTOR_ELT(list.get(), i, vector);
            r::REAL(vector).copy_from_nonoverlapping(values.as_ptr(), values.len());
        }
        r::Rf_setAttrib(list.get(), r::R_NamesSymbol, names);
        r::Rf_unprotect(1);
    }
    list
}
