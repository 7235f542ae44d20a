// What Go and C share.
#ifndef BISCUIT_BRIDGE_H
#define BISCUIT_BRIDGE_H

#include <stdint.h>
#include <stdlib.h>
#include "sqlite.h"

// A cell is a value. For a string, number is its offset in a buffer of text.
// kind is SQLite's type, with 0 for NULL.
typedef struct { sqlite3_int64 number; int32_t size, kind; } biscuit_cell;

// A watch stops a statement when it is cancelled or has used up its steps. When
// it is hurried, a batch ends with the next row.
typedef struct { int32_t cancelled, hurried, limited; sqlite3_int64 steps; } biscuit_watch;

// A snapshot tells _biscuit_exact() whether the running statement's row sets still
// say just which rows match: they do until its own connection changes any.
typedef struct { int changes, disturbed; } biscuit_snapshot;

typedef struct {
  biscuit_snapshot snapshot, *running; // running is the connection's copy
  int columns, max_rows;
  sqlite3_int64 text_size;
  int pending;          // the statement is on a row that has not been copied
  sqlite3_int64 wanted; // the text that the pending row needs
  int rows;
} biscuit_batch;

typedef struct { int rc, changes; sqlite3_int64 last_rowid; } biscuit_outcome;

// A mapping is the start of a database file, in memory.
typedef struct { sqlite3_file *file; void *bytes; int size; } biscuit_mapping;

// An argument of a function that Go implements.
typedef struct { const unsigned char *text; sqlite3_int64 number; int32_t size, kind; } biscuit_argument;

enum { BISCUIT_MAX_ARGUMENTS = 8, BISCUIT_MAX_ROWIDS = 512 };

int biscuit_bind(sqlite3_stmt *, const biscuit_cell *, int count, const char *text);
int biscuit_fetch(sqlite3_stmt *, biscuit_batch *, biscuit_cell *, char *text, biscuit_watch *);
biscuit_outcome biscuit_exec(sqlite3_stmt *, const biscuit_cell *, int count, const char *text, biscuit_watch *);
int biscuit_pin(sqlite3_stmt *, int *prepared);
int biscuit_is_alone(sqlite3_stmt *, int holds);
int biscuit_is_in_write(sqlite3 *);
int biscuit_is_idle(sqlite3 *);
int biscuit_read_blob(sqlite3 *, const char *schema, const char *table, sqlite3_int64 rowid, void *to, int size);
biscuit_mapping biscuit_borrow_mapping(sqlite3 *, const char *schema, int least);
void biscuit_return_mapping(biscuit_mapping);
int biscuit_add_function(sqlite3 *, const char *name, int flags, int typed, uintptr_t function);
int biscuit_add_tables(sqlite3 *, uintptr_t conn, biscuit_snapshot *running);
void biscuit_result(sqlite3_context *, biscuit_cell, const char *text);

#endif
