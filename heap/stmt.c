// Statement operations that would otherwise take several crossings from Go.
#include <stddef.h>
#include <string.h>
#include "bridge.h"

static double real_of(sqlite3_int64 bits) {
  double real;
  memcpy(&real, &bits, sizeof real);
  return real;
}

static int bind_cell(sqlite3_stmt *stmt, int i, biscuit_cell cell, const char *text, sqlite3_destructor keep) {
  switch (cell.kind) {
  case SQLITE_INTEGER: return sqlite3_bind_int64(stmt, i, cell.number);
  case SQLITE_FLOAT: return sqlite3_bind_double(stmt, i, real_of(cell.number));
  case SQLITE_TEXT: return sqlite3_bind_text(stmt, i, cell.size ? text + cell.number : "", cell.size, keep);
  case SQLITE_BLOB: return sqlite3_bind_blob(stmt, i, cell.size ? text + cell.number : "", cell.size, keep);
  }
  return sqlite3_bind_null(stmt, i);
}

static int bind_all(sqlite3_stmt *stmt, const biscuit_cell *cells, int count, const char *text, sqlite3_destructor keep) {
  int rc = SQLITE_OK;
  for (int i = 0; i < count && rc == SQLITE_OK; i++) rc = bind_cell(stmt, i + 1, cells[i], text, keep);
  return rc;
}

int biscuit_bind(sqlite3_stmt *stmt, const biscuit_cell *cells, int count, const char *text) {
  return bind_all(stmt, cells, count, text, SQLITE_TRANSIENT);
}

void biscuit_result(sqlite3_context *context, biscuit_cell cell, const char *text) {
  switch (cell.kind) {
  case SQLITE_INTEGER: sqlite3_result_int64(context, cell.number); break;
  case SQLITE_FLOAT: sqlite3_result_double(context, real_of(cell.number)); break;
  case SQLITE_TEXT: sqlite3_result_text(context, cell.size ? text : "", cell.size, SQLITE_TRANSIENT); break;
  case SQLITE_BLOB: sqlite3_result_blob(context, cell.size ? text : "", cell.size, SQLITE_TRANSIENT); break;
  }
}

// A row's values are an array in SQLite, and asking for each of them takes a lock.
// spacing returns the bytes from one to the next, or 0 should they not be one.
static ptrdiff_t spacing(sqlite3_stmt *stmt, int columns) {
  if (columns < 2) return 0;
  uintptr_t first = (uintptr_t)sqlite3_column_value(stmt, 0);
  uintptr_t step = (uintptr_t)sqlite3_column_value(stmt, 1) - first;
  for (int i = 2; i < columns; i++) {
    if ((uintptr_t)sqlite3_column_value(stmt, i) != first + i * step) return 0;
  }
  return step;
}

// copy_row returns how far the text reaches, and copies none that does not fit.
static sqlite3_int64 copy_row(sqlite3_stmt *stmt, const biscuit_batch *batch, ptrdiff_t step, biscuit_cell *cell,
                              char *text, sqlite3_int64 used) {
  sqlite3_value *value = 0;
  for (int i = 0; i < batch->columns; i++, cell++) {
    value = value && step ? (sqlite3_value *)((char *)value + step) : sqlite3_column_value(stmt, i);
    cell->kind = sqlite3_value_type(value);
    if (cell->kind == SQLITE_INTEGER) {
      cell->number = sqlite3_value_int64(value);
    } else if (cell->kind == SQLITE_FLOAT) {
      double real = sqlite3_value_double(value);
      memcpy(&cell->number, &real, sizeof real);
    } else if (cell->kind == SQLITE_NULL) {
      cell->kind = 0;
      cell->number = 0;
    } else {
      const void *bytes = cell->kind == SQLITE_TEXT ? sqlite3_value_text(value) : sqlite3_value_blob(value);
      cell->size = bytes ? sqlite3_value_bytes(value) : 0;
      cell->number = used;
      used += cell->size;
      if (cell->size && used <= batch->text_size) memcpy(text + cell->number, bytes, cell->size);
    }
  }
  return used;
}

// A row that took this many steps ends its batch: the crossing is nothing beside
// it, and the next, which may not be wanted, could be as far away.
enum { SLOW_ROW = 1000 };

static int fill(sqlite3_stmt *stmt, biscuit_batch *batch, biscuit_cell *cells, char *text, biscuit_watch *watch) {
  sqlite3_int64 used = 0;
  ptrdiff_t step = 0;
  int enough = 0;
  for (batch->rows = 0; batch->rows < batch->max_rows && !enough; batch->rows++, cells += batch->columns) {
    int rc = batch->pending ? SQLITE_ROW : sqlite3_step(stmt);
    if (rc != SQLITE_ROW) return rc;
    if (batch->rows == 1) step = spacing(stmt, batch->columns);
    sqlite3_int64 end = copy_row(stmt, batch, step, cells, text, used);
    batch->wanted = end - used;
    batch->pending = end > batch->text_size;
    if (batch->pending) break;
    used = end;
    enough = sqlite3_stmt_status(stmt, SQLITE_STMTSTATUS_VM_STEP, 1) > SLOW_ROW ||
             (watch && __atomic_load_n(&watch->hurried, __ATOMIC_RELAXED));
  }
  return SQLITE_ROW;
}

// A budget is charged this finely. Cancellation alone needs fewer looks.
enum { BUDGET_PERIOD = 50, CANCEL_PERIOD = 1000 };

static int should_stop(void *state) {
  biscuit_watch *watch = state;
  watch->steps -= BUDGET_PERIOD;
  return __atomic_load_n(&watch->cancelled, __ATOMIC_RELAXED) || (watch->limited && watch->steps < 0);
}

// A progress handler stops this statement alone. sqlite3_interrupt would stop
// all of the connection's, the one that holds the snapshot among them.
int biscuit_fetch(sqlite3_stmt *stmt, biscuit_batch *batch, biscuit_cell *cells, char *text, biscuit_watch *watch) {
  sqlite3 *db = sqlite3_db_handle(stmt);
  sqlite3_mutex_enter(sqlite3_db_mutex(db));
  if (watch) sqlite3_progress_handler(db, watch->limited ? BUDGET_PERIOD : CANCEL_PERIOD, should_stop, watch);
  biscuit_snapshot outer = *batch->running;
  *batch->running = batch->snapshot;
  int rc = fill(stmt, batch, cells, text, watch);
  *batch->running = outer;
  if (watch) sqlite3_progress_handler(db, 0, 0, 0);
  sqlite3_mutex_leave(sqlite3_db_mutex(db));
  return rc;
}

// biscuit_exec runs a statement that has no rows. The caller resets it after a failure.
biscuit_outcome biscuit_exec(sqlite3_stmt *stmt, const biscuit_cell *cells, int count, const char *text, biscuit_watch *watch) {
  sqlite3 *db = sqlite3_db_handle(stmt);
  biscuit_outcome out;
  sqlite3_mutex_enter(sqlite3_db_mutex(db));
  if (watch) sqlite3_progress_handler(db, CANCEL_PERIOD, should_stop, watch);
  out.rc = bind_all(stmt, cells, count, text, SQLITE_STATIC);
  if (out.rc == SQLITE_OK) out.rc = sqlite3_step(stmt);
  out.changes = sqlite3_changes(db);
  out.last_rowid = sqlite3_last_insert_rowid(db);
  if (out.rc == SQLITE_DONE) sqlite3_reset(stmt);
  sqlite3_clear_bindings(stmt); // The text is Go's.
  if (watch) sqlite3_progress_handler(db, 0, 0, 0);
  sqlite3_mutex_leave(sqlite3_db_mutex(db));
  return out;
}

int biscuit_pin(sqlite3_stmt *stmt, int *prepared) {
  int rc = sqlite3_step(stmt);
  *prepared = sqlite3_stmt_status(stmt, SQLITE_STMTSTATUS_REPREPARE, 0);
  return rc;
}

// biscuit_is_alone reports that no other statement is running but for so many that
// only hold a snapshot, and that the connection has a mutex.
int biscuit_is_alone(sqlite3_stmt *stmt, int holds) {
  sqlite3 *db = sqlite3_db_handle(stmt);
  sqlite3_mutex *mutex = sqlite3_db_mutex(db);
  int others = 0;
  sqlite3_mutex_enter(mutex);
  for (sqlite3_stmt *other = sqlite3_next_stmt(db, 0); other; other = sqlite3_next_stmt(db, other)) {
    others += other != stmt && sqlite3_stmt_busy(other);
  }
  sqlite3_mutex_leave(mutex);
  return mutex && others <= holds;
}

int biscuit_is_in_write(sqlite3 *db) {
  int found = 0;
  sqlite3_mutex_enter(sqlite3_db_mutex(db));
  for (sqlite3_stmt *stmt = sqlite3_next_stmt(db, 0); stmt && !found; stmt = sqlite3_next_stmt(db, stmt)) {
    found = sqlite3_stmt_busy(stmt) && !sqlite3_stmt_readonly(stmt);
  }
  sqlite3_mutex_leave(sqlite3_db_mutex(db));
  return found;
}

int biscuit_is_idle(sqlite3 *db) {
  return sqlite3_get_autocommit(db) && sqlite3_txn_state(db, 0) == 0;
}

// biscuit_read_blob returns SQLITE_DONE if the blob has another size.
int biscuit_read_blob(sqlite3 *db, const char *schema, const char *table, sqlite3_int64 rowid, void *to, int size) {
  sqlite3_blob *blob;
  int rc = sqlite3_blob_open(db, schema, table, "data", rowid, 0, &blob);
  if (rc != SQLITE_OK) return rc;
  rc = sqlite3_blob_bytes(blob) == size ? sqlite3_blob_read(blob, to, size, 0) : SQLITE_DONE;
  sqlite3_blob_close(blob);
  return rc;
}
