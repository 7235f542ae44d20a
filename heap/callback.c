// Functions and virtual tables whose answers come from Go.
#include <string.h>
#include "_cgo_export.h"

// Every argument is passed as text, and an integer as a number too.
static void call(sqlite3_context *context, int count, sqlite3_value **values) {
  biscuit_argument arguments[BISCUIT_MAX_ARGUMENTS] = {{0}};
  for (int i = 0; i < count && i < BISCUIT_MAX_ARGUMENTS; i++) {
    int kind = sqlite3_value_type(values[i]);
    if (kind == SQLITE_NULL) continue;
    if (kind == SQLITE_INTEGER) arguments[i].number = sqlite3_value_int64(values[i]);
    arguments[i].kind = SQLITE_TEXT;
    arguments[i].text = sqlite3_value_text(values[i]);
    arguments[i].size = arguments[i].text ? sqlite3_value_bytes(values[i]) : 0;
  }
  biscuitCall((uintptr_t)sqlite3_user_data(context), context, arguments, count);
}

// Every argument keeps its type.
static void call_typed(sqlite3_context *context, int count, sqlite3_value **values) {
  biscuit_argument arguments[BISCUIT_MAX_ARGUMENTS] = {{0}};
  for (int i = 0; i < count && i < BISCUIT_MAX_ARGUMENTS; i++) {
    biscuit_argument *argument = &arguments[i];
    int kind = sqlite3_value_type(values[i]);
    if (kind == SQLITE_NULL) continue;
    argument->kind = kind;
    if (kind == SQLITE_INTEGER) {
      argument->number = sqlite3_value_int64(values[i]);
    } else if (kind == SQLITE_FLOAT) {
      double real = sqlite3_value_double(values[i]);
      memcpy(&argument->number, &real, sizeof real);
    } else {
      argument->text = kind == SQLITE_TEXT ? sqlite3_value_text(values[i]) : sqlite3_value_blob(values[i]);
      argument->size = argument->text ? sqlite3_value_bytes(values[i]) : 0;
    }
  }
  biscuitCall((uintptr_t)sqlite3_user_data(context), context, arguments, count);
}

static void replaced(void *function) { biscuitReplaced((uintptr_t)function); }

// A function takes any number of arguments, and Go counts them. So whatever the
// application registers under its name either replaces it or is preferred to it.
int biscuit_add_function(sqlite3 *db, const char *name, int flags, int typed, uintptr_t function) {
  return sqlite3_create_function_v2(db, name, -1, SQLITE_UTF8 | flags, (void *)function, typed ? call_typed : call, 0, 0, replaced);
}

// _biscuit_exact() is true while SQLite need not recheck what a row set has settled.
static void is_exact(sqlite3_context *context, int count, sqlite3_value **values) {
  biscuit_snapshot *running = sqlite3_user_data(context);
  sqlite3_result_int64(context, !running->disturbed && running->changes == sqlite3_total_changes(sqlite3_context_db_handle(context)));
}

// _biscuit_has(set, rowid) tests one row against a row set.
static void has_row(sqlite3_context *context, int count, sqlite3_value **values) {
  int has = biscuitRowsHas((uintptr_t)sqlite3_user_data(context), sqlite3_value_int64(values[0]), sqlite3_value_int64(values[1]));
  if (has < 0) sqlite3_result_error(context, "_biscuit_has is for the driver's own use", -1);
  else sqlite3_result_int64(context, has);
}

typedef struct { sqlite3_vtab base; uintptr_t conn; } table;

typedef struct {
  sqlite3_vtab_cursor base;
  uintptr_t state; // Go's side of the cursor
  int at, count;
  sqlite3_int64 rowids[BISCUIT_MAX_ROWIDS], weights[BISCUIT_MAX_ROWIDS];
} cursor;

static int declare(sqlite3 *db, void *conn, const char *schema, sqlite3_vtab **out) {
  int rc = sqlite3_declare_vtab(db, schema);
  if (rc != SQLITE_OK) return rc;
  table *t = calloc(1, sizeof *t);
  if (!t) return SQLITE_NOMEM;
  t->conn = (uintptr_t)conn;
  *out = &t->base;
  return SQLITE_OK;
}

static int disconnect(sqlite3_vtab *t) {
  free(t);
  return SQLITE_OK;
}

static int open_cursor(sqlite3_vtab *t, sqlite3_vtab_cursor **out) {
  cursor *c = malloc(sizeof *c);
  if (!c) return SQLITE_NOMEM;
  c->state = c->at = c->count = 0;
  *out = &c->base;
  return SQLITE_OK;
}

static int close_cursor(sqlite3_vtab_cursor *base) {
  cursor *c = (cursor *)base;
  if (c->state) biscuitRelease(c->state);
  free(c);
  return SQLITE_OK;
}

static int eof(sqlite3_vtab_cursor *base) {
  cursor *c = (cursor *)base;
  return c->at >= c->count;
}

static uintptr_t conn_of(cursor *c) { return ((table *)c->base.table)->conn; }

// _biscuit_rows(set) lists one of the running statement's row sets. Its columns
// are hidden and it has no rowid, so joining it changes neither * nor any name.
enum { SET, ID, WEIGHT };

static int rows_connect(sqlite3 *db, void *conn, int argc, const char *const *argv, sqlite3_vtab **out, char **error) {
  sqlite3_vtab_config(db, SQLITE_VTAB_DIRECTONLY);
  return declare(db, conn, "CREATE TABLE x(_biscuit_set HIDDEN, _biscuit_id INTEGER HIDDEN PRIMARY KEY, "
                           "_biscuit_weight HIDDEN) WITHOUT ROWID", out);
}

static int rows_best_index(sqlite3_vtab *t, sqlite3_index_info *info) {
  if (info->order_count == 1 && info->order[0].column == ID) {
    info->order_consumed = 1;
    info->number = info->order[0].descending;
  }
  // Enough for SQLite to index a copy of the rows, and too few for it to scan a
  // table of any size to make a Bloom filter.
  info->cost = info->rows = 1000;
  for (int i = 0; i < info->constraint_count; i++) {
    if (info->constraints[i].column == SET && info->constraints[i].usable &&
        info->constraints[i].op == SQLITE_INDEX_CONSTRAINT_EQ) {
      info->usage[i].argument = info->usage[i].omit = 1;
      return SQLITE_OK;
    }
  }
  return SQLITE_CONSTRAINT;
}

static int refill(cursor *c) {
  c->at = 0;
  c->count = biscuitRowsRead(conn_of(c), c->state, c->rowids, c->weights);
  return c->count < 0 ? SQLITE_ERROR : SQLITE_OK; // SQLITE_INTERRUPT would end a write's transaction.
}

static int rows_filter(sqlite3_vtab_cursor *base, int descending, const char *plan, int argc, sqlite3_value **argv) {
  cursor *c = (cursor *)base;
  c->state = biscuitRowsOpen(conn_of(c), c->state, sqlite3_value_int64(argv[0]), descending);
  if (c->state) return refill(c);
  base->table->error = sqlite3_mprintf("_biscuit_rows is for the driver's own use");
  return SQLITE_ERROR;
}

static int rows_next(sqlite3_vtab_cursor *base) {
  cursor *c = (cursor *)base;
  return ++c->at < c->count ? SQLITE_OK : refill(c);
}

static int rows_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  cursor *c = (cursor *)base;
  if (column != SET) sqlite3_result_int64(context, (column == ID ? c->rowids : c->weights)[c->at]);
  return SQLITE_OK;
}

// Inserted rows are counted and dropped, which is the one way to set changes().
static int rows_update(sqlite3_vtab *t, int argc, sqlite3_value **argv, sqlite3_int64 *rowid) { return SQLITE_OK; }

static const sqlite3_module rows_module = {
    .version = 1, .connect = rows_connect, .best_index = rows_best_index, .disconnect = disconnect,
    .open = open_cursor, .close = close_cursor, .filter = rows_filter, .next = rows_next, .eof = eof,
    .column = rows_column, .update = rows_update,
};

// biscuit_indexes lists the indexes.
static int list_connect(sqlite3 *db, void *conn, int argc, const char *const *argv, sqlite3_vtab **out, char **error) {
  return declare(db, conn, "CREATE TABLE x(name TEXT, table_name TEXT, method TEXT, columns TEXT, state TEXT, "
                           "rows INTEGER, tombstones INTEGER, memory_bytes INTEGER, disk_bytes INTEGER, "
                           "inserts INTEGER, updates INTEGER, deletes INTEGER, sql TEXT)", out);
}

static int list_best_index(sqlite3_vtab *t, sqlite3_index_info *info) { return SQLITE_OK; }

static int list_filter(sqlite3_vtab_cursor *base, int number, const char *plan, int argc, sqlite3_value **argv) {
  cursor *c = (cursor *)base;
  char *error = 0;
  c->at = 0;
  c->state = biscuitListOpen(conn_of(c), c->state, &c->count, &error);
  if (!error) return SQLITE_OK;
  base->table->error = sqlite3_mprintf("%s", error);
  free(error);
  return SQLITE_ERROR;
}

static int list_next(sqlite3_vtab_cursor *base) {
  ((cursor *)base)->at++;
  return SQLITE_OK;
}

static int list_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  cursor *c = (cursor *)base;
  biscuitListColumn(c->state, c->at, column, context);
  return SQLITE_OK;
}

static int list_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
  *rowid = ((cursor *)base)->at + 1;
  return SQLITE_OK;
}

static const sqlite3_module list_module = {
    .version = 1, .connect = list_connect, .best_index = list_best_index, .disconnect = disconnect,
    .open = open_cursor, .close = close_cursor, .filter = list_filter, .next = list_next, .eof = eof,
    .column = list_column, .rowid = list_rowid,
};

int biscuit_add_tables(sqlite3 *db, uintptr_t conn, biscuit_snapshot *running) {
  int flags = SQLITE_UTF8 | SQLITE_DIRECTONLY;
  int rc = sqlite3_create_function_v2(db, "_biscuit_exact", 0, flags, running, is_exact, 0, 0, free);
  if (rc == SQLITE_OK) rc = sqlite3_create_function_v2(db, "_biscuit_has", 2, flags, (void *)conn, has_row, 0, 0, 0);
  if (rc == SQLITE_OK) rc = sqlite3_create_module(db, "_biscuit_rows", &rows_module, (void *)conn);
  return rc != SQLITE_OK ? rc : sqlite3_create_module(db, "biscuit_indexes", &list_module, (void *)conn);
}
