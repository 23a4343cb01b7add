//! Names as a reader sees them. R has no Unicode normalisation, and its lower case follows the
//! locale.

use extendr_api::prelude::*;
use unicode_normalization::UnicodeNormalization;

// Each name in lower case, with one width and one encoding of its accents. They must be UTF-8.
#[extendr]
fn engine_fold_names(names: Strings) -> Strings {
    names.iter().map(|name| name.nfkd().collect::<String>().to_lowercase()).collect()
}

extendr_module! {
    mod names;
    fn engine_fold_names;
}
