package visibility

// These two need only a table's outline, and so spare a file of many tables the
// resolving of each.

// IsTidy reports that Housekeep can wait: the log is short, and no connection has
// found the checkpoint wanting.
func (r *Reader) IsTidy() bool {
	if r.shared.unsaved.Load() {
		return false
	}
	first, last, err := r.conn.LogSpan(r.table.Heap.Schema, r.table.ID)
	return err == nil && last > 0 && last-first < minCheckpointAfter
}

// IsFinished reports that Finish has nothing to do.
func (r *Reader) IsFinished() bool { return !r.shared.written.Load() || !r.shared.hasOneReader() }
