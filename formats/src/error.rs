//! The error type of all three libraries: a kind, a place, a cause and a remedy.

use std::{
    fmt, io,
    path::{Path, PathBuf},
};

use crate::inert::inert;

/// The result of any fallible lincirc call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for programs to match on.
///
/// ```
/// use lincirc_formats::{ErrorKind, Field};
///
/// assert_eq!("6".parse::<Field>().unwrap_err().kind(), ErrorKind::Field);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused a read or a write.
    Io(io::ErrorKind),
    /// A file breaks the rules of its format, or is cut or altered.
    Malformed,
    /// A field that does not exist, or a modulus that does not define it.
    Field,
    /// A value that is ambiguous, or not in the field.
    Value,
    /// A value with the wrong number of elements.
    Width {
        /// The width of the port.
        expected: usize,
        /// The width of the value.
        actual: usize,
    },
    /// Two things that do not belong together, such as a key and a netlist of another family.
    Mismatch,
    /// A parameter outside its range, or the name of a port that does not exist.
    Parameter,
    /// A request past a documented limit, or past the memory at hand.
    Limit,
    /// A request that the chosen method or format cannot meet.
    Unsupported,
    /// A circuit that is not linear in the port that a pass needs it to be.
    NotLinear,
    /// Long work was stopped on request.
    Cancelled,
}

/// Bad input or a refusal. It never holds a key or any other port value, nor a control character.
///
/// ```
/// use lincirc_formats::{Error, ErrorKind};
///
/// let error = Error::new(ErrorKind::Parameter, "t is 0").with_remedy("raise it").at("job 3");
/// assert_eq!(error.to_string(), "job 3: t is 0; raise it");
/// ```
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

#[derive(Debug, thiserror::Error)]
struct Details {
    kind: ErrorKind,
    cause: String,
    remedy: Option<String>,
    concerns: Vec<&'static str>,
    origin: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    file: Option<PathBuf>,
    os_code: Option<i32>,
}

impl ErrorKind {
    /// An error of this kind, with its remedy.
    #[doc(hidden)]
    pub fn error(self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::new(self, cause).with_remedy(remedy)
    }
}

impl Error {
    /// An error with no place or remedy yet.
    #[cold]
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        let cause = inert(&cause.into()).into_owned();
        Self(Box::new(Details {
            kind,
            cause,
            remedy: None,
            concerns: Vec::new(),
            origin: None,
            line: None,
            column: None,
            file: None,
            os_code: None,
        }))
    }

    #[cold]
    pub(crate) fn malformed(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Malformed, cause)
    }

    /// For a text file that stops `place`, such as "in this line".
    #[cold]
    pub(crate) fn cut(place: impl fmt::Display) -> Self {
        Self::malformed(format!("the file is cut short {place}"))
            .with_remedy("copy or generate it again")
    }

    /// Says what to do about it.
    pub fn with_remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(inert(&remedy.into()).into_owned());
        self
    }

    /// Names a setting or an operation that the remedy speaks of, such as `field` or `keygen`.
    ///
    /// Each interface has its own way to spell it, so no message of a library does.
    pub fn concerning(mut self, name: &'static str) -> Self {
        self.0.concerns.push(name);
        self
    }

    /// Puts what was being read before the cause.
    pub fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.cause = format!("{}: {}", inert(&subject.to_string()), self.0.cause);
        self
    }

    /// Names the option or file at fault, unless one is named already.
    pub fn at(mut self, origin: impl fmt::Display) -> Self {
        self.0
            .origin
            .get_or_insert_with(|| inert(&origin.to_string()).into_owned());
        self
    }

    /// Names the file at fault, unless one is named already.
    pub fn in_file(mut self, path: &Path) -> Self {
        if self.0.origin.is_none() {
            self.0.file = Some(path.into());
        }
        self.at(path.display())
    }

    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    pub(crate) fn in_column(mut self, column: usize) -> Self {
        self.0.column.get_or_insert(column);
        self
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The fault, in words.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> Option<&str> {
        self.0.remedy.as_deref()
    }

    /// The names that were given to [`concerning`](Self::concerning).
    pub fn concerns(&self) -> &[&'static str] {
        &self.0.concerns
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The operating system's number for the fault, if it gave one.
    pub fn os_code(&self) -> Option<i32> {
        self.0.os_code
    }

    /// Whether a write failed for lack of room.
    pub(crate) fn is_lack_of_space(&self) -> bool {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        matches!(
            self.kind(),
            ErrorKind::Io(StorageFull | FileTooLarge | QuotaExceeded)
        )
    }

    /// Where the fault is: `file:line:column`, or as much of it as is known.
    pub fn place(&self) -> Option<String> {
        self.0.place()
    }
}

impl Details {
    fn place(&self) -> Option<String> {
        let column = self
            .column
            .map(|column| format!(":{column}"))
            .unwrap_or_default();
        match (&self.origin, self.line) {
            (Some(origin), Some(line)) => Some(format!("{origin}:{line}{column}")),
            (None, Some(line)) => Some(format!("line {line}{column}")),
            (origin, None) => origin.clone(),
        }
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.cause)?;
        self.remedy
            .iter()
            .try_for_each(|remedy| write!(f, "; {remedy}"))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let mut own = Self::new(ErrorKind::Io(error.kind()), error.to_string());
        own.0.os_code = error.raw_os_error();
        let remedy = match error.kind() {
            io::ErrorKind::NotFound => "check the path, and that its folder exists",
            io::ErrorKind::PermissionDenied => "check the permissions of the file and its folder",
            _ if own.is_lack_of_space() => "free some space, or write elsewhere",
            io::ErrorKind::IsADirectory => "name a file, not a folder",
            io::ErrorKind::BrokenPipe => {
                "the reader stopped early; write to a file to keep all of it"
            }
            _ => "check the path and the device",
        };
        own.with_remedy(remedy)
    }
}
