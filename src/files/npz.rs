//! NumPy's `.npz`: a zip archive of `.npy` arrays.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use npyz::{DType, NpyFile, Order, WriteOptions, WriterBuilder};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::base::platform::files;

/// The most bytes that all arrays together may take, unpacked. The longest trajectory takes a fifth of this.
const MAX_BYTES: u128 = 2 << 30;

pub(super) fn is_archive(path: &Path) -> bool {
    files::is_file(path) && files::read(path, 4).is_ok_and(|start| start == b"PK\x03\x04")
}

pub(super) struct Writer<W: Write + Seek>(ZipWriter<Patient<W>>);

/// Keeps its first failure to itself, and from then on only counts bytes. An archive that meets a failure would print it as it is dropped.
struct Patient<W> {
    out: io::Result<W>,
    position: u64,
    end: u64,
}

impl<W> Patient<W> {
    fn attempt(&mut self, step: impl FnOnce(&mut W) -> io::Result<()>) {
        if let Ok(Err(failure)) = self.out.as_mut().map(step) {
            self.out = Err(failure);
        }
    }
}

impl<W: Write> Write for Patient<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|out| out.write_all(bytes));
        self.position += bytes.len() as u64;
        self.end = self.end.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(W::flush);
        Ok(())
    }
}

impl<W: Seek> Seek for Patient<W> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        let position = match place {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(step) => self.position.saturating_add_signed(step),
            SeekFrom::End(step) => self.end.saturating_add_signed(step),
        };
        if std::mem::replace(&mut self.position, position) != position {
            self.attempt(|out| out.seek(SeekFrom::Start(position)).map(drop));
        }
        Ok(position)
    }
}

impl<W: Write + Seek> Writer<W> {
    pub fn new(out: W) -> Self {
        Self(ZipWriter::new(Patient { out: Ok(out), position: 0, end: 0 }))
    }

    /// Digits of noise do not compress, so nothing is.
    fn begin(&mut self, name: &str) -> io::Result<&mut ZipWriter<Patient<W>>> {
        self.0.start_file(
            format!("{name}.npy"),
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )?;
        Ok(&mut self.0)
    }

    /// The last index runs fastest.
    pub fn array<T: npyz::AutoSerialize>(
        &mut self,
        name: &str,
        shape: &[usize],
        values: impl IntoIterator<Item = T>,
    ) -> io::Result<()> {
        let shape: Vec<u64> = shape.iter().map(|count| *count as u64).collect();
        let mut buffered = io::BufWriter::new(self.begin(name)?);
        let mut array = WriteOptions::new().default_dtype().shape(&shape).writer(&mut buffered).begin_nd()?;
        array.extend(values)?;
        array.finish()?;
        buffered.flush()
    }

    /// A string that NumPy reads without unpickling.
    pub fn text(&mut self, name: &str, text: &str) -> io::Result<()> {
        let kind = format!("<U{}", text.chars().count().max(1)).parse().map_err(io::Error::other)?;
        let mut array = WriteOptions::<str>::new()
            .dtype(DType::Plain(kind))
            .shape(&[])
            .writer(self.begin(name)?)
            .begin_nd()?;
        array.push(text)?;
        array.finish()
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.finish()?.out?.flush()
    }
}

/// Reads an archive. Its errors say what is wrong with the file.
pub(super) struct Reader(ZipArchive<files::Source>);

impl Reader {
    pub fn open(path: &Path) -> Result<Self, String> {
        let file = files::open(path).map_err(|error| format!("it cannot be read: {error}"))?;
        let archive = ZipArchive::new(file).map_err(|_| "it is cut short, or is no archive at all")?;
        match archive.decompressed_size() {
            Some(size) if size > MAX_BYTES => Err(format!("it would unpack to over {} GiB", MAX_BYTES >> 30)),
            _ => Ok(Self(archive)),
        }
    }

    /// The bytes of an array whose header has been checked against its size.
    fn bytes(&mut self, name: &str) -> Result<Vec<u8>, String> {
        let entry = self.0.by_name(&format!("{name}.npy")).map_err(|_| format!("it has no `{name}`"))?;
        let size = entry.size().min(MAX_BYTES as u64);
        let mut bytes = Vec::<u8>::new();
        let damaged = || format!("its `{name}` is damaged");
        // Reading to the end checks the sum.
        entry.take(size + 1).read_to_end(&mut bytes).map_err(|_| damaged())?;
        let array = NpyFile::new(bytes.as_slice()).map_err(|_| damaged())?;
        let promised = array.dtype().num_bytes().and_then(|item| {
            array.shape().iter().try_fold(item as u64, |all, count| all.checked_mul(*count))
        });
        if promised.is_none_or(|promised| promised > size) { Err(damaged()) } else { Ok(bytes) }
    }

    /// The shape of an array of any real type, and its values with the last index fastest.
    pub fn numbers(&mut self, name: &str) -> Result<(Vec<usize>, Vec<f64>), String> {
        let bytes = self.bytes(name)?;
        let damaged = || format!("its `{name}` is damaged, or holds no real numbers");
        let array = NpyFile::new(bytes.as_slice()).map_err(|_| damaged())?;
        let shape: Vec<usize> = array.shape().iter().map(|count| *count as usize).collect();
        let values = decode(&bytes, |value: f64| value)
            .or_else(|| decode(&bytes, |value: f32| f64::from(value)))
            .or_else(|| decode(&bytes, |value: i64| value as f64))
            .or_else(|| decode(&bytes, |value: i32| f64::from(value)))
            .ok_or_else(damaged)?;
        let values =
            if array.order() == Order::Fortran { from_fortran_order(&shape, &values) } else { values };
        Ok((shape, values))
    }

    pub fn text(&mut self, name: &str) -> Result<String, String> {
        let texts = decode(&self.bytes(name)?, |text: String| text);
        texts.and_then(|mut texts| texts.pop()).ok_or_else(|| format!("its `{name}` is damaged"))
    }
}

/// The values of an array, if they are of the type that `convert` takes.
fn decode<T: npyz::Deserialize, U>(bytes: &[u8], convert: impl Fn(T) -> U) -> Option<Vec<U>> {
    Some(NpyFile::new(bytes).ok()?.into_vec().ok()?.into_iter().map(convert).collect())
}

/// Reorders values whose first index runs fastest, so that the last does.
fn from_fortran_order(shape: &[usize], values: &[f64]) -> Vec<f64> {
    let source = |mut place: usize| {
        let mut found = 0;
        for count in shape.iter().rev() {
            found = found * count + place % count;
            place /= count;
        }
        values[found]
    };
    (0..values.len()).map(source).collect()
}
