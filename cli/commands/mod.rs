//! The commands. Each reads its input, calls the libraries, and returns a report.

mod build;
mod certify;
mod check;
mod compare;
mod compose;
mod decode;
mod evaluate;
mod explain;
mod findings;
mod generate;
mod input_files;
mod keys;
mod play;
mod protocols;
mod rewire;
mod rewrite;
mod run;
mod shapes;
mod shares;
mod stats;
mod sweep;

use clap::{CommandFactory, Subcommand};
use lincirc_formats::{Access, Result};

use crate::{
    files::{self, Source},
    report::Report,
};

pub use certify::Subject;
pub use compare::comparison;
pub use explain::explanation;
use generate::Generate;

#[derive(Subcommand)]
pub enum Command {
    /// Make a t-wise independent hash
    #[command(
        after_help = "Example:\n  lincirc hash --inputs 256 --outputs 128 -t 4 --edition 3 -o hash.bristol"
    )]
    Hash(Generate<shapes::Hash>),
    /// Make a linear uniform-output family (t-LUOF)
    #[command(
        after_help = "Example:\n  lincirc luof --inputs 512 --outputs 512 -t 2 --edition 3 -o luof.lnc"
    )]
    Luof(Generate<shapes::Luof>),
    /// Make systematic encoders of a code and its dual
    #[command(
        after_help = "Example:\n  lincirc code --length 2048 --dimension 1024 --edition 3 -o code.bristol --dual dual.bristol"
    )]
    Code(generate::GenerateCode),
    /// Make the additive code of a given block distance
    #[command(
        after_help = "Example:\n  lincirc base-code --dimension 256 --distance 0.9 --edition 3 -o base.lnc"
    )]
    BaseCode(Generate<shapes::BaseCode>),
    /// List the plans for a request that no other beats in every measure, with the flags that give them
    #[command(
        subcommand,
        after_help = "Example:\n  lincirc compare hash --inputs 32 --outputs 32 -t 4"
    )]
    Compare(compare::Compare),
    /// Build the plan that a file is, or carries
    #[command(
        after_help = "Example:\n  lincirc luof --inputs 512 --outputs 512 --edition 3 -o luof.plan\n  lincirc build luof.plan -o built.bristol"
    )]
    Build(build::Build),
    /// Compute a plan's bound again, and check a netlist against its plan
    #[command(after_help = "Example:\n  lincirc certify built.bristol --exact")]
    Certify(certify::Certify),
    /// Find a small circuit for y = Mx
    #[command(after_help = "Example:\n  lincirc matrix matrix.txt --minimize gates -o matrix.lnc")]
    Matrix(generate::MatrixFile),
    /// Show a netlist's claim, size, depth and degree
    #[command(after_help = "Example:\n  lincirc stats hash.bristol")]
    Stats(Source),
    /// Show where a circuit's gates go: by stage, and by round of products
    #[command(after_help = "Example:\n  lincirc explain luof.lnc -o luof.svg")]
    Explain(explain::Explain),
    /// Draw a uniform key from the operating system
    #[command(after_help = "Example:\n  lincirc keygen hash.bristol -o hash.key")]
    Keygen(keys::Keygen),
    /// Evaluate a netlist once, or once for each row of a table
    #[command(
        after_help = "Example:\n  lincirc eval hash.bristol --input x=0x1234 --input key=@hash.key"
    )]
    Eval(evaluate::Eval),
    /// Fill in the erased positions of a codeword, and give its message. It corrects no errors
    #[command(
        after_help = "Example:\n  lincirc keygen code.bristol -o code.key\n  lincirc eval code.bristol --input x=0x1234 key=@code.key > word.txt\n  lincirc decode code.bristol --input y=@word.txt key=@code.key --erased 2,4,100..200"
    )]
    Decode(decode::Decode),
    /// Fix input ports to values, and simplify
    #[command(
        after_help = "Example:\n  lincirc bind hash.bristol --input key=@hash.key -o keyed.lnc"
    )]
    Bind(rewrite::Bind),
    /// Transpose a circuit that is linear in one port
    #[command(after_help = "Example:\n  lincirc transpose luof.lnc --port x -o transposed.lnc")]
    Transpose(rewrite::Transpose),
    /// Make a netlist smaller
    #[command(
        after_help = "Example:\n  lincirc optimize keyed.lnc --minimize gates -o smaller.lnc"
    )]
    Optimize(rewrite::Optimize),
    /// Turn a circuit over any field into Boolean gates, or one over an extension into gates of its prime field
    #[command(after_help = "Example:\n  lincirc lower matrix.lnc -o lowered.bristol")]
    Lower(rewrite::Lower),
    /// Join netlists by their ports
    #[command(
        after_help = "Example:\n  lincirc compose h=hash.bristol g=hash.bristol --connect h.y=g.x[0..128] -o both.bristol"
    )]
    Compose(compose::Compose),
    /// Rename, reorder, split, join, drop and reverse ports
    #[command(
        after_help = "Example:\n  lincirc rewire hash.bristol --reverse-bytes x --rename y=tag --order key,x -o rewired.bristol"
    )]
    Rewire(rewire::Rewire),
    /// Write a netlist in another format, or the matrix of a linear one as .csv, .mtx or .npy
    #[command(after_help = "Example:\n  lincirc convert hash.bristol -o hash.v")]
    Convert(rewrite::Convert),
    /// Write values and keys as MP-SPDZ, circom or a SIEVE prover reads them
    #[command(
        after_help = "Example:\n  lincirc values hash.bristol --for mp-spdz --input key=@hash.key -o Input-P1-0"
    )]
    Values(input_files::Values),
    /// Test a netlist's claim from its gates alone
    #[command(
        after_help = "Example:\n  lincirc verify code.bristol --dual dual.bristol --effort 1"
    )]
    Verify(check::Verify),
    /// Compare two netlists as functions
    #[command(after_help = "Example:\n  lincirc equiv keyed.lnc smaller.lnc --effort 1")]
    Equiv(check::Equiv),
    /// Tabulate or plot size and depth against length or t, for each method; or a protocol's against its servers
    #[command(
        after_help = "Example:\n  lincirc sweep luof --lengths 16,512,8192 --edition 3 -o sweep.svg"
    )]
    Sweep(sweep::Sweep),
    /// Make a secret sharing from a code or its dual
    #[command(
        after_help = "Example:\n  lincirc share --parties 101 --field 2^8 --edition 3 -o share"
    )]
    Share(protocols::Share),
    /// Split a file or a vector into one share for each party
    #[command(
        after_help = "Example:\n  lincirc share --parties 5 --quorum 3 -o three-of-five\n  lincirc deal three-of-five --file hash.key -o shares"
    )]
    Deal(shares::Deal),
    /// Put a secret together from enough of its shares
    #[command(
        after_help = "Example:\n  lincirc reconstruct --share shares/share-[024] -o again.key"
    )]
    Reconstruct(shares::Reconstruct),
    /// Make the protocol for x·y + z through servers
    #[command(
        after_help = "Example:\n  lincirc ole --servers 1001 --field 2^61-1 --edition 3 -o ole"
    )]
    Ole(protocols::OleCommand),
    /// Make a protocol for any netlist, with one client for each input port
    #[command(
        after_help = "Example:\n  lincirc mpc hash.bristol --servers 101 --threshold 0.25 --reveal y=x --edition 3 -o mpc"
    )]
    Mpc(protocols::Mpc),
    /// Make the protocol for encrypted matrix-vector products, whose security is conjectural
    #[command(
        after_help = "Example:\n  lincirc emvp --rows 4 --columns 32 --field goldilocks --edition 3 -o emvp"
    )]
    Emvp(protocols::EmvpCommand),
    /// Play every party of a protocol
    #[command(
        after_help = "Example:\n  lincirc run ole --input x=6 --input y=7 --input z=8 --view server:0"
    )]
    Run(run::Run),
    /// Play one party of a protocol, as far as its messages have arrived
    #[command(
        after_help = "Example:\n  lincirc play ole --party receiver --state receiver --mail mail --input x=6"
    )]
    Play(play::Play),
    /// Draw the randomness for one port of one protocol step, for a party that runs on its own
    #[command(
        after_help = "Example:\n  lincirc draw ole --step share-x --port random -o random.txt"
    )]
    Draw(run::Draw),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  lincirc completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self) -> Result<Report> {
        match self {
            Self::Hash(command) => command.run(),
            Self::Luof(command) => command.run(),
            Self::Code(command) => command.run(),
            Self::BaseCode(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Explain(command) => command.run(),
            Self::Matrix(command) => command.run(),
            Self::Build(command) => command.run(),
            Self::Certify(command) => command.run(),
            Self::Stats(source) => stats::run(&source),
            Self::Keygen(command) => command.run(),
            Self::Eval(command) => command.run(),
            Self::Decode(command) => command.run(),
            Self::Bind(command) => command.run(),
            Self::Transpose(command) => command.run(),
            Self::Optimize(command) => command.run(),
            Self::Lower(command) => command.run(),
            Self::Compose(command) => command.run(),
            Self::Rewire(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Values(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Equiv(command) => command.run(),
            Self::Sweep(command) => command.run(),
            Self::Share(command) => command.run(),
            Self::Ole(command) => command.run(),
            Self::Mpc(command) => command.run(),
            Self::Emvp(command) => command.run(),
            Self::Run(command) => command.run(),
            Self::Play(command) => command.run(),
            Self::Deal(command) => command.run(),
            Self::Reconstruct(command) => command.run(),
            Self::Draw(command) => command.run(),
            Self::Completions { shell } => completions(shell),
        }
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Report> {
    // Into memory first, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    let mut report = Report::default();
    clap_complete::generate(shell, &mut crate::Cli::command(), "lincirc", &mut script);
    files::write("-".as_ref(), Access::Public, &mut report, |sink| {
        Ok(sink.write_all(&script)?)
    })?;
    Ok(report)
}
