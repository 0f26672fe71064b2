//! The circuit as a DAG, which constructions build and passes rewrite.

use lincirc_formats::{
    Element, Field, Flat, Gate, Metadata, Netlist, Op, Port, Result, Wire, limits, memory,
};
use lincirc_runtime::Measurable;
use petgraph::{
    Direction::{Incoming, Outgoing},
    graph::{DiGraph, EdgeIndex, NodeIndex},
};

use super::tape::Tape;

/// A node has 29 bits for the index of its constant.
pub(crate) const MAX_GRAPH_WIRES: usize = 500_000_000;
/// Progress is counted, and a cancellation seen, once in this many gates.
pub(super) const GATES_PER_CHECK: usize = 1 << 16;

/// A node with two edges, with room for the side tables of a pass and for the netlist that it becomes.
pub(crate) const BYTES_PER_GATE: u64 = 72;

/// A circuit of fan-in-2 gates over one field.
///
/// Its nodes are numbered like the wires of a netlist: the input elements, and then the gates with
/// operands first. So no pass needs to sort them or to recurse.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Graph, Request, petgraph::algo};
///
/// let graph = Graph::from_netlist(&Request::luof(4, 4, 1).plan()?.build(&BuildOptions::default())?)?;
/// assert!(!algo::is_cyclic_directed(graph.dag()));
/// assert_eq!(algo::connected_components(graph.dag()), 1);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone)]
pub struct Graph {
    pub(super) field: Field,
    /// A gate's first incoming edge is its left operand.
    pub(super) dag: DiGraph<Node, ()>,
    pub(super) constants: Vec<Element>,
    pub(super) inputs: Vec<Port>,
    pub(super) input_width: usize,
    pub(super) outputs: Vec<Port>,
    pub(super) output_wires: Vec<Wire>,
    pub(crate) metadata: Metadata,
}

/// Hides the gates, which may have a key folded in.
impl std::fmt::Debug for Graph {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Graph")
            .field("field", &self.field)
            .field("inputs", &self.inputs)
            .field("outputs", &self.outputs)
            .field("metadata", &self.metadata)
            .finish_non_exhaustive()
    }
}

/// The weight of a node of [`Graph::dag`]. [`Graph::gate`] tells what the node is.
///
/// ```
/// use lincirc_compiler::Builder;
/// use lincirc_formats::{Field, Port};
///
/// let graph = Builder::new(&Field::boolean(), vec![Port::new("x", 3)]).finish([("y", Vec::new())]);
/// assert_eq!(graph.dag().node_weights().count(), 3);
/// ```
// Its kind is in the low bits and the index of a constant above them, to keep a node at 12 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NodeKind {
    Input,
    Const,
    Add,
    Sub,
    Neg,
    Scale,
    Mul,
}

impl Node {
    #[inline(always)]
    pub(super) fn new(kind: NodeKind, constant: u32) -> Self {
        assert!(constant < 1 << 29, "a graph has too many constants");
        Self(constant << 3 | kind as u32)
    }

    #[inline(always)]
    pub(super) fn kind(self) -> NodeKind {
        use NodeKind::{Add, Const, Input, Mul, Neg, Scale, Sub};
        [Input, Const, Add, Sub, Neg, Scale, Mul, Input][self.0 as usize & 7]
    }

    #[inline(always)]
    pub(super) fn constant(self) -> usize {
        self.0 as usize >> 3
    }
}

/// How a gate uses one of its operands.
#[derive(Clone, Copy)]
pub(crate) enum Use {
    Added,
    Subtracted,
    ScaledBy(Element),
    MultipliedBy(Wire),
}

#[inline(always)]
fn node(wire: Wire) -> NodeIndex {
    NodeIndex::new(wire.index())
}

impl Graph {
    fn with_inputs(field: &Field, inputs: Vec<Port>, gates: usize) -> Self {
        let input_width = inputs.iter().map(|port| port.width).sum();
        let mut dag = DiGraph::with_capacity(input_width + gates, 2 * gates);
        memory::prefer_huge_pages(dag.raw_nodes().as_ptr(), input_width + gates);
        memory::prefer_huge_pages(dag.raw_edges().as_ptr(), 2 * gates);
        for _ in 0..input_width {
            dag.add_node(Node::new(NodeKind::Input, 0));
        }
        // Small constants stand at their own values, so that small fields need no more.
        let constants = (0..field.order().to_u64().map_or(256, |order| order.min(256)))
            .map(Element::from)
            .collect();

        Self {
            field: field.clone(),
            dag,
            constants,
            inputs,
            input_width,
            outputs: Vec::new(),
            output_wires: Vec::new(),
            metadata: Metadata::default(),
        }
    }

    /// The graph of a netlist, gate for gate.
    ///
    /// # Errors
    /// If the memory at hand would not hold it and the result of a pass on it.
    pub fn from_netlist(netlist: &Netlist) -> Result<Self> {
        limits::check(
            "wires to rewrite",
            netlist.wire_count() as u64,
            MAX_GRAPH_WIRES,
        )?;
        limits::check_memory(
            "rewriting this netlist",
            2 * BYTES_PER_GATE * netlist.wire_count() as u64,
        )?;
        let mut graph = Self::with_inputs(
            netlist.field(),
            netlist.inputs().to_vec(),
            netlist.gates().len(),
        );
        for (_, gate) in netlist.gates() {
            graph.push(gate);
        }
        graph.outputs = netlist.outputs().to_vec();
        graph.output_wires = netlist.output_wires().to_vec();
        graph.metadata = netlist.metadata().clone();
        Ok(graph)
    }

    /// The netlist of all gates that reach an output.
    ///
    /// # Errors
    /// If ports share a name, or the size is past a limit.
    pub fn to_netlist(&self) -> Result<Netlist> {
        let mut netlist = self.to_tape().into_netlist()?;
        *netlist.metadata_mut() = self.metadata.clone();
        Ok(netlist)
    }

    /// The same graph with only the gates that reach an output.
    pub(crate) fn without_dead_gates(self) -> Self {
        let mut tape = self.to_tape();
        if !tape.remove_dead_gates() {
            return self;
        }
        drop(self.dag);
        Self {
            metadata: self.metadata,
            ..Self::of(tape)
        }
    }

    pub(crate) fn to_tape(&self) -> Tape {
        let mut tape = Tape::new(
            &self.field,
            self.inputs.clone(),
            self.wire_count() - self.input_width,
        );
        self.gates().for_each(|(_, gate)| _ = tape.push(gate));
        tape.with_outputs(self.outputs.clone(), self.output_wires.clone())
    }

    /// Gate for gate.
    pub(crate) fn of(tape: Tape) -> Self {
        let Flat { ops, operands, .. } = &tape.flat;
        let mut graph = Self::with_inputs(&tape.field, tape.inputs, ops.len());
        for (index, (&op, &wires)) in ops.iter().zip(operands).enumerate() {
            // An edge changes the node that it starts at.
            for &soon in operands
                .get(index + memory::LOOKAHEAD)
                .into_iter()
                .flatten()
            {
                memory::prefetch(graph.dag.raw_nodes(), soon as usize);
            }
            if index.is_multiple_of(GATES_PER_CHECK) {
                lincirc_runtime::stop_if_cancelled();
            }
            graph.push(tape.flat.decode(op, wires));
        }
        graph.outputs = tape.outputs;
        graph.output_wires = tape.output_wires;
        debug_assert_eq!(graph.check().map_err(|error| error.to_string()), Ok(()));
        graph
    }

    /// The field of every wire.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The input ports.
    pub fn inputs(&self) -> &[Port] {
        &self.inputs
    }

    /// The output ports.
    pub fn outputs(&self) -> &[Port] {
        &self.outputs
    }

    /// The DAG, for petgraph's algorithms. Node i is wire i, and an edge runs from each operand to its gate.
    pub fn dag(&self) -> &DiGraph<Node, ()> {
        &self.dag
    }

    pub(crate) fn input_width(&self) -> usize {
        self.input_width
    }

    /// The wires of all output ports, end to end.
    pub fn output_wires(&self) -> &[Wire] {
        &self.output_wires
    }

    pub(crate) fn wire_count(&self) -> usize {
        self.dag.node_count()
    }

    /// Replaces the wires of a graph's only output port.
    pub(crate) fn rewire_output(&mut self, wires: Vec<Wire>) {
        self.outputs[0].width = wires.len();
        self.output_wires = wires;
    }

    /// The gate that drives a wire, or `None` for an input.
    ///
    /// # Panics
    /// If the graph has no such wire.
    #[inline(always)]
    pub fn gate(&self, wire: Wire) -> Option<Gate> {
        let weight = self.dag[node(wire)];
        let edges = self.dag.raw_edges();
        let first = self.dag.raw_nodes()[wire.index()]
            .next_edge(Incoming)
            .index();
        let left = || Wire::new(edges[first].source().index());
        let right = || {
            Wire::new(
                edges[edges[first].next_edge(Incoming).index()]
                    .source()
                    .index(),
            )
        };
        Some(match weight.kind() {
            NodeKind::Input => return None,
            NodeKind::Const => Gate::Const(self.constants[weight.constant()]),
            NodeKind::Add => Gate::Add(left(), right()),
            NodeKind::Sub => Gate::Sub(left(), right()),
            NodeKind::Neg => Gate::Neg(left()),
            NodeKind::Scale => Gate::Scale(self.constants[weight.constant()], left()),
            NodeKind::Mul => Gate::Mul(left(), right()),
        })
    }

    /// Each gate with its wire, operands first.
    #[inline]
    pub(crate) fn gates(&self) -> impl DoubleEndedIterator<Item = (Wire, Gate)> + '_ {
        (self.input_width..self.wire_count())
            .map(Wire::new)
            .filter_map(|wire| Some((wire, self.gate(wire)?)))
    }

    /// Each gate that reads a wire, once for each time that it does.
    #[inline(always)]
    pub(crate) fn uses(&self, wire: Wire) -> impl Iterator<Item = (Wire, Use)> + '_ {
        let edges = std::iter::successors(self.dag.first_edge(node(wire), Outgoing), |&edge| {
            self.dag.next_edge(edge, Outgoing)
        });
        edges.map(|edge| self.use_along(edge))
    }

    /// Starts to load what [`uses`](Self::uses) will read for the wires that come soon, in a walk downwards
    /// from `wire`, and the entries of `table` for their readers. Each link of the lists takes its own trip to memory.
    #[inline(always)]
    pub(crate) fn prefetch_uses<T>(&self, wire: Wire, table: &[T]) {
        let nodes = self.dag.raw_nodes();
        let edges = self.dag.raw_edges();
        let first = |trips: usize| {
            nodes[wire.index().saturating_sub(trips * memory::LOOKAHEAD / 2)]
                .next_edge(Outgoing)
                .index()
        };
        memory::prefetch(edges, first(3));
        let second = edges
            .get(first(1))
            .and_then(|edge| edges.get(edge.next_edge(Outgoing).index()));
        for edge in edges.get(first(2)).into_iter().chain(second) {
            memory::prefetch(edges, edge.next_edge(Outgoing).index());
            memory::prefetch(nodes, edge.target().index());
            memory::prefetch(table, edge.target().index());
        }
    }

    #[inline(always)]
    fn use_along(&self, edge: EdgeIndex) -> (Wire, Use) {
        let target = self.dag.raw_edges()[edge.index()].target();
        let reader = Wire::new(target.index());
        let is_left = self.dag.first_edge(target, Incoming) == Some(edge);
        if self.dag[target].kind() == NodeKind::Add {
            return (reader, Use::Added);
        }
        let role = match self.gate(reader) {
            Some(Gate::Sub(..)) if is_left => Use::Added,
            Some(Gate::Scale(c, _)) => Use::ScaledBy(c),
            Some(Gate::Mul(a, b)) => Use::MultipliedBy(if is_left { b } else { a }),
            _ => Use::Subtracted,
        };
        (reader, role)
    }

    /// For each wire, how many outputs and live gates read it.
    pub(crate) fn fan_outs(&self) -> Vec<u32> {
        let mut counts = vec![0; self.wire_count()];
        self.output_wires
            .iter()
            .for_each(|wire| counts[wire.index()] += 1);
        for (wire, gate) in self.gates().rev() {
            if counts[wire.index()] > 0 {
                gate.operands()
                    .for_each(|operand| counts[operand.index()] += 1);
            }
        }
        counts
    }

    #[inline(always)]
    pub(super) fn push(&mut self, gate: Gate) -> Wire {
        let mut store = |constant: Element| match constant.to_u64() {
            Some(small @ ..256) => small as u32,
            _ => {
                self.constants.push(constant);
                self.constants.len() as u32 - 1
            }
        };
        let (weight, left, right) = match gate {
            Gate::Const(c) => (Node::new(NodeKind::Const, store(c)), None, None),
            Gate::Scale(c, a) => (Node::new(NodeKind::Scale, store(c)), Some(a), None),
            Gate::Neg(a) => (Node::new(NodeKind::Neg, 0), Some(a), None),
            Gate::Add(a, b) => (Node::new(NodeKind::Add, 0), Some(a), Some(b)),
            Gate::Sub(a, b) => (Node::new(NodeKind::Sub, 0), Some(a), Some(b)),
            Gate::Mul(a, b) => (Node::new(NodeKind::Mul, 0), Some(a), Some(b)),
        };
        let target = self.dag.add_node(weight);
        // petgraph lists the newest edge first.
        if let Some(right) = right {
            self.dag.add_edge(node(right), target, ());
        }
        if let Some(left) = left {
            self.dag.add_edge(node(left), target, ());
        }
        Wire::new(target.index())
    }
}

/// Dead gates count too.
impl Measurable for Graph {
    fn frame(&self) -> (&Field, &[Port], usize, &[Wire]) {
        let wires = self.wire_count();
        (&self.field, &self.inputs, wires, &self.output_wires)
    }

    #[inline(always)]
    fn operation(&self, index: usize) -> Option<(Op, [u32; 2])> {
        let wire = Some(self.input_width + index).filter(|&wire| wire < self.wire_count())?;
        let gate = self.gate(Wire::new(wire))?;
        Some(match gate.map(|operand| operand.index() as u32) {
            Gate::Const(_) => (Op::Const, [0; 2]),
            Gate::Add(a, b) => (Op::Add, [a, b]),
            Gate::Sub(a, b) => (Op::Sub, [a, b]),
            Gate::Neg(a) | Gate::Scale(_, a) => (Op::Scale, [a; 2]),
            Gate::Mul(a, b) => (Op::Mul, [a, b]),
        })
    }
}
