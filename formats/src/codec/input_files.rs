//! Port values as other frameworks read them.

use std::io::{BufWriter, Write};

use num_bigint::BigUint;

use crate::{ErrorKind, Field, Netlist, Port, Result, Vector};

/// Writes values for one party of MP-SPDZ, in decimal, since it takes `0x…` for 0.
///
/// Over F_2 a value is one number, and over another prime a number for each element.
pub fn write_mp_spdz_input(field: &Field, values: &[Vector], sink: impl Write) -> Result<()> {
    if field.degree() > 1 {
        let cause = format!(
            "input files for MP-SPDZ hold only prime fields, and this circuit is over {}",
            field.name()
        );
        return Err(ErrorKind::Unsupported
            .error(cause, "make it Boolean first")
            .concerning("lower"));
    }
    let mut sink = BufWriter::new(sink);
    for value in values.iter().filter(|value| !value.is_empty()) {
        if field.is_boolean() {
            let bytes: Vec<u8> = value
                .words()
                .iter()
                .flat_map(|word| word.to_le_bytes())
                .collect();
            writeln!(sink, "{}", BigUint::from_bytes_le(&bytes))?;
        } else {
            value
                .iter()
                .try_for_each(|element| writeln!(sink, "{element}"))?;
        }
    }
    Ok(sink.flush()?)
}

/// The two streams that complete the statement of a SIEVE relation.
pub struct SieveInputs<'a> {
    field: &'a Field,
    public: Vec<&'a Vector>,
    private: Vec<&'a Vector>,
}

impl<'a> SieveInputs<'a> {
    /// `public_inputs` must be those with which the relation was written.
    pub fn new(
        netlist: &'a Netlist,
        public_inputs: &[String],
        inputs: &'a [Vector],
        outputs: &'a [Vector],
    ) -> Result<Self> {
        let places = public_inputs
            .iter()
            .map(|name| Port::find(netlist.inputs(), name));
        let places: Vec<usize> = places.collect::<Result<_>>()?;
        let places = &places;
        let stream = |is_public: bool| {
            let is_on_it = move |(place, _): &(usize, &Vector)| places.contains(place) == is_public;
            inputs
                .iter()
                .enumerate()
                .filter(is_on_it)
                .map(|(_, value)| value)
        };
        Ok(Self {
            field: netlist.field(),
            public: stream(true).chain(outputs).collect(),
            private: stream(false).collect(),
        })
    }

    /// The public inputs, and then the outputs.
    pub fn write_public(&self, sink: impl Write) -> Result<()> {
        self.write("public_input", &self.public, sink)
    }

    /// The witness.
    pub fn write_private(&self, sink: impl Write) -> Result<()> {
        self.write("private_input", &self.private, sink)
    }

    fn write(&self, resource: &str, values: &[&Vector], sink: impl Write) -> Result<()> {
        let mut sink = BufWriter::new(sink);
        writeln!(
            sink,
            "version 2.0.0;\n{resource};\n@type field {};\n@begin",
            self.field.order()
        )?;
        for element in values.iter().flat_map(|value| value.iter()) {
            writeln!(sink, "  <{element}>;")?;
        }
        writeln!(sink, "@end")?;
        Ok(sink.flush()?)
    }
}
