// Package dataset reads data files as people really save them, and writes
// matrices and vectors back.
//
// [Read] tells the format from the content: LIBSVM, CSV and other delimited
// tables, Matrix Market, NumPy's .npy and .npz, or an image, each plain or in
// a gzip, bzip2 or zip archive. It returns a matrix X, sparse if the file is,
// and a target Y:
//
//	d, err := dataset.Read("penguins.csv", dataset.Options{
//		Target:      "sex",
//		Missing:     dataset.DropRows,
//		Standardize: true,
//		Intercept:   true,
//	})
//	f := problems.Logistic(d.X, d.Y)
//
// # What is assumed
//
// The encoding, separator, header and decimal mark are worked out from the
// file, and titles, comments and empty rows are skipped. Each such step is
// recorded in [Dataset.Notes], and shown when the dataset is printed. Where
// the file allows two readings, the error names the line and the field of
// [Options] that settles it. Missing values are an error until
// [Options.Missing] says what to do with them.
//
// # Limits
//
// Files are streamed twice, to measure and then to fill, so time is linear
// and memory is little more than the result. A size beyond
// [Options.MaxBytes], 2 GiB by default, is refused before it is allocated,
// whether a header, an index or an archive claims it.
//
// # Writing
//
// [Write] and [WriteVector] save CSV, TSV, Matrix Market and .npy with every
// digit, and [Dataset.Write] adds the names and the target.
package dataset
