package schema

// LockFirst takes the write lock for a statement that is about to read the
// catalog and then write, in a transaction that holds no lock yet.
func (c *Cache) LockFirst(schema string) error {
	if schema == "" {
		schema = "main"
	}
	if !c.conn.InTransaction() || c.conn.IsReadOnly(schema) || !c.HasIndexes(schema) {
		return nil
	}
	return c.conn.Lock(schema)
}

// WithoutWaiting runs work that is not worth waiting for a lock.
func (c *Cache) WithoutWaiting(work func()) {
	timeout, err := c.busyTimeout()
	if err != nil {
		return
	}
	c.conn.SetBusyTimeout(0)
	defer c.conn.SetBusyTimeout(timeout)
	work()
}

func (c *Cache) busyTimeout() (int64, error) {
	known := c.current()
	if known.busyTimeout == nil {
		timeout, err := c.conn.Pragma("busy_timeout")
		if err != nil {
			return 0, err
		}
		known.busyTimeout = &timeout.Int
	}
	return *known.busyTimeout, nil
}
