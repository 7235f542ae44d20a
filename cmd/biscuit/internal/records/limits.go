package records

const (
	// maxRecord bounds memory when a quote is never closed or a file has no line breaks.
	maxRecord = 64 << 20

	// maxRecordLines does the same for short lines, each of which is kept until its row ends.
	maxRecordLines = 1_000_000

	// maxColumns is SQLite's limit for a table.
	maxColumns = 2000

	// maxFields is higher, since a spreadsheet may pad each row to its own 16,384 columns.
	maxFields = 32768

	// maxWindow is the most that zstd itself decodes unasked, and twice what xz -9 needs.
	maxWindow = 128 << 20
)

func tooManyColumns(line int) error {
	return errorAt(line, "there are more than %d columns, which is the limit for a table", maxColumns)
}
