#![no_main]

use lincirc_formats::Matrix;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [field, text @ ..] = bytes else { return };
    if let Ok(matrix) = Matrix::read(text, lincirc_fuzz::field(*field)) {
        matrix.rows().iter().for_each(|row| {
            row.check(matrix.field(), matrix.columns())
                .expect("it is rectangular")
        });
    }
});
