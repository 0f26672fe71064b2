//! Port names as identifiers that no consumer can take for a keyword, a wire or more syntax.

use std::collections::HashSet;

use crate::{Netlist, Port, Wire};

/// The reserved words of Verilog and SystemVerilog (IEEE 1800), which all exports but circom's avoid.
/// The last are those that Icarus and Verilator reserve besides.
const RESERVED: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume \
    automatic before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle \
    checker class clocking cmos config const constraint context continue cover covergroup coverpoint cross \
    deassign default defparam design disable dist do edge else end endcase endchecker endclass endclocking \
    endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram \
    endproperty endsequence endspecify endtable endtask enum event eventually expect export extends extern \
    final first_match for force foreach forever fork forkjoin function generate genvar global highz0 highz1 \
    if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input \
    inside instance int integer interconnect interface intersect join join_any join_none large let liblist \
    library local localparam logic longint macromodule matches medium modport module nand negedge nettype \
    new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos \
    posedge primitive priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect \
    pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on release \
    repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until \
    s_until_with scalared sequence shortint shortreal showcancelled signed small soft solve specify \
    specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on \
    sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri \
    tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped use \
    uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within \
    wor xnor xor \
    bool wone wreal mailbox process semaphore std";

/// Leaves room for a suffix within the 1,024 characters that Verilog tools must accept.
const MAX_IDENTIFIER: usize = 200;

/// An element of a port, from the port's identifier and width and the element's index.
type Spelling = fn(&str, usize, usize) -> String;

/// One distinct identifier for each port. The sidecar lists them beside the true names.
pub(super) struct Names {
    pub(super) inputs: Vec<String>,
    pub(super) outputs: Vec<String>,
}

impl Names {
    pub(super) fn new(netlist: &Netlist) -> Self {
        Self::avoiding(netlist, RESERVED)
    }

    /// `words` are parted by spaces.
    pub(super) fn avoiding(netlist: &Netlist, words: &str) -> Self {
        let mut taken: HashSet<String> = words.split_whitespace().map(String::from).collect();
        let reserved = taken.len();
        let mut identifier = |port: &Port| {
            let letters = port
                .name
                .chars()
                .take(MAX_IDENTIFIER)
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
            let mut name: String = letters.collect();
            let is_wire = name
                .strip_prefix('w')
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
            if is_wire || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
                name.insert_str(0, "p_");
            }
            while !taken.insert(name.clone()) {
                name = format!("{name}_{}", taken.len() - reserved);
            }
            name
        };
        let inputs = netlist.inputs().iter().map(&mut identifier).collect();
        Self {
            inputs,
            outputs: netlist.outputs().iter().map(identifier).collect(),
        }
    }

    /// Spells a wire: `w7` for a gate, and as `element` does for an input.
    pub(super) fn speller<'a>(
        &'a self,
        netlist: &'a Netlist,
        element: Spelling,
    ) -> impl Fn(Wire) -> String + 'a {
        let locate = input_element(netlist);
        move |wire| match locate(wire) {
            Some((port, index)) => element(&self.inputs[port], netlist.inputs()[port].width, index),
            None => format!("w{}", wire.index() - netlist.input_width()),
        }
    }

    /// Each output element, spelled, with its wire.
    pub(super) fn output_elements<'a>(
        &'a self,
        netlist: &'a Netlist,
        element: Spelling,
    ) -> impl Iterator<Item = (String, Wire)> + 'a {
        let ports = netlist.outputs().iter().zip(&self.outputs);
        let elements = ports.flat_map(move |(port, name)| {
            (0..port.width).map(move |index| element(name, port.width, index))
        });
        elements.zip(netlist.output_wires().iter().copied())
    }
}

pub(super) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// A port of one bit is a plain wire, since ABC cannot index it.
pub(super) fn bracketed(name: &str, width: usize, index: usize) -> String {
    if width == 1 {
        name.into()
    } else {
        format!("{name}[{index}]")
    }
}

pub(super) fn input_wires(netlist: &Netlist) -> impl Iterator<Item = Wire> {
    (0..netlist.input_width()).map(Wire::new)
}

/// Finds the port and index of an input wire.
pub(super) fn input_element(netlist: &Netlist) -> impl Fn(Wire) -> Option<(usize, usize)> {
    let (starts, width): (Vec<usize>, _) = (
        Port::starts(netlist.inputs()).collect(),
        netlist.input_width(),
    );
    move |wire| {
        (wire.index() < width).then(|| {
            let port = starts.partition_point(|&start| start <= wire.index()) - 1;
            (port, wire.index() - starts[port])
        })
    }
}
