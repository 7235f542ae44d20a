// The part of SQLite's interface that this package uses. go-sqlite3 supplies
// the library, but another module cannot include its header.
#ifndef BISCUIT_SQLITE_H
#define BISCUIT_SQLITE_H

typedef long long sqlite3_int64;
typedef struct sqlite3 sqlite3;
typedef struct sqlite3_blob sqlite3_blob;
typedef struct sqlite3_context sqlite3_context;
typedef struct sqlite3_mutex sqlite3_mutex;
typedef struct sqlite3_stmt sqlite3_stmt;
typedef struct sqlite3_value sqlite3_value;
typedef void (*sqlite3_destructor)(void *);

enum {
  SQLITE_OK = 0, SQLITE_ERROR = 1, SQLITE_NOMEM = 7, SQLITE_INTERRUPT = 9, SQLITE_CONSTRAINT = 19,
  SQLITE_ROW = 100, SQLITE_DONE = 101,
  SQLITE_INTEGER = 1, SQLITE_FLOAT = 2, SQLITE_TEXT = 3, SQLITE_BLOB = 4, SQLITE_NULL = 5,
  SQLITE_UTF8 = 1, SQLITE_DETERMINISTIC = 0x800, SQLITE_DIRECTONLY = 0x80000, SQLITE_INNOCUOUS = 0x200000,
  SQLITE_INDEX_CONSTRAINT_EQ = 2, SQLITE_VTAB_DIRECTONLY = 3,
  SQLITE_LIMIT_LENGTH = 0, SQLITE_LIMIT_LIKE_PATTERN_LENGTH = 8,
  SQLITE_STMTSTATUS_VM_STEP = 4, SQLITE_STMTSTATUS_REPREPARE = 5, SQLITE_FCNTL_DATA_VERSION = 35,
  SQLITE_FCNTL_FILE_POINTER = 7, SQLITE_FCNTL_VFS_POINTER = 27,
};
#define SQLITE_STATIC ((sqlite3_destructor)0)
#define SQLITE_TRANSIENT ((sqlite3_destructor)-1)

typedef struct { const void *module; int references; char *error; } sqlite3_vtab;
typedef struct { sqlite3_vtab *table; } sqlite3_vtab_cursor;

typedef struct {
  int constraint_count;
  struct { int column; unsigned char op, usable; int offset; } *constraints;
  int order_count;
  struct { int column; unsigned char descending; } *order;
  struct { int argument; unsigned char omit; } *usage;
  int number;
  char *string;
  int free_string, order_consumed;
  double cost;
  sqlite3_int64 rows;
} sqlite3_index_info;

// The start of a VFS, and version 3 of a file's methods.
typedef struct { int version, file_size, longest_path; void *next; const char *name; } sqlite3_vfs;
typedef struct sqlite3_file { const struct sqlite3_io_methods *methods; } sqlite3_file;
struct sqlite3_io_methods {
  int version;
  void *of_version_1[12], *of_version_2[4];
  int (*fetch)(sqlite3_file *, sqlite3_int64 offset, int size, void **bytes);
  int (*unfetch)(sqlite3_file *, sqlite3_int64 offset, void *bytes);
};

// Version 1 of the module interface.
typedef struct {
  int version;
  void *create;
  int (*connect)(sqlite3 *, void *, int, const char *const *, sqlite3_vtab **, char **);
  int (*best_index)(sqlite3_vtab *, sqlite3_index_info *);
  int (*disconnect)(sqlite3_vtab *);
  void *destroy;
  int (*open)(sqlite3_vtab *, sqlite3_vtab_cursor **);
  int (*close)(sqlite3_vtab_cursor *);
  int (*filter)(sqlite3_vtab_cursor *, int, const char *, int, sqlite3_value **);
  int (*next)(sqlite3_vtab_cursor *);
  int (*eof)(sqlite3_vtab_cursor *);
  int (*column)(sqlite3_vtab_cursor *, sqlite3_context *, int);
  int (*rowid)(sqlite3_vtab_cursor *, sqlite3_int64 *);
  int (*update)(sqlite3_vtab *, int, sqlite3_value **, sqlite3_int64 *);
  void *begin, *sync, *commit, *rollback, *find_function, *rename;
} sqlite3_module;

int sqlite3_bind_blob(sqlite3_stmt *, int, const void *, int, sqlite3_destructor);
int sqlite3_bind_double(sqlite3_stmt *, int, double);
int sqlite3_bind_int64(sqlite3_stmt *, int, sqlite3_int64);
int sqlite3_bind_null(sqlite3_stmt *, int);
int sqlite3_bind_parameter_count(sqlite3_stmt *);
int sqlite3_bind_text(sqlite3_stmt *, int, const char *, int, sqlite3_destructor);
int sqlite3_blob_bytes(sqlite3_blob *);
int sqlite3_blob_close(sqlite3_blob *);
int sqlite3_blob_open(sqlite3 *, const char *, const char *, const char *, sqlite3_int64, int, sqlite3_blob **);
int sqlite3_blob_read(sqlite3_blob *, void *, int, int);
int sqlite3_busy_timeout(sqlite3 *, int);
int sqlite3_changes(sqlite3 *);
int sqlite3_clear_bindings(sqlite3_stmt *);
int sqlite3_column_count(sqlite3_stmt *);
const char *sqlite3_column_decltype(sqlite3_stmt *, int);
const char *sqlite3_column_name(sqlite3_stmt *, int);
sqlite3_value *sqlite3_column_value(sqlite3_stmt *, int);
int sqlite3_compileoption_used(const char *);
sqlite3 *sqlite3_context_db_handle(sqlite3_context *);
int sqlite3_create_function_v2(sqlite3 *, const char *, int, int, void *,
                               void (*)(sqlite3_context *, int, sqlite3_value **), void *, void *, sqlite3_destructor);
int sqlite3_create_module(sqlite3 *, const char *, const sqlite3_module *, void *);
sqlite3 *sqlite3_db_handle(sqlite3_stmt *);
sqlite3_mutex *sqlite3_db_mutex(sqlite3 *);
const char *sqlite3_db_name(sqlite3 *, int);
int sqlite3_db_readonly(sqlite3 *, const char *);
int sqlite3_declare_vtab(sqlite3 *, const char *);
int sqlite3_errcode(sqlite3 *);
const char *sqlite3_errmsg(sqlite3 *);
int sqlite3_extended_errcode(sqlite3 *);
int sqlite3_file_control(sqlite3 *, const char *, int, void *);
int sqlite3_finalize(sqlite3_stmt *);
int sqlite3_get_autocommit(sqlite3 *);
sqlite3_int64 sqlite3_last_insert_rowid(sqlite3 *);
int sqlite3_limit(sqlite3 *, int, int);
char *sqlite3_mprintf(const char *, ...);
void sqlite3_mutex_enter(sqlite3_mutex *);
void sqlite3_mutex_leave(sqlite3_mutex *);
sqlite3_stmt *sqlite3_next_stmt(sqlite3 *, sqlite3_stmt *);
int sqlite3_prepare_v2(sqlite3 *, const char *, int, sqlite3_stmt **, const char **);
void sqlite3_progress_handler(sqlite3 *, int, int (*)(void *), void *);
int sqlite3_reset(sqlite3_stmt *);
void sqlite3_result_blob(sqlite3_context *, const void *, int, sqlite3_destructor);
void sqlite3_result_double(sqlite3_context *, double);
void sqlite3_result_error(sqlite3_context *, const char *, int);
void sqlite3_result_int64(sqlite3_context *, sqlite3_int64);
void sqlite3_result_text(sqlite3_context *, const char *, int, sqlite3_destructor);
void sqlite3_set_last_insert_rowid(sqlite3 *, sqlite3_int64);
int sqlite3_step(sqlite3_stmt *);
int sqlite3_stmt_readonly(sqlite3_stmt *);
int sqlite3_stmt_busy(sqlite3_stmt *);
int sqlite3_stmt_status(sqlite3_stmt *, int, int);
int sqlite3_system_errno(sqlite3 *);
int sqlite3_table_column_metadata(sqlite3 *, const char *, const char *, const char *,
                                  const char **, const char **, int *, int *, int *);
int sqlite3_total_changes(sqlite3 *);
int sqlite3_txn_state(sqlite3 *, const char *);
void *sqlite3_user_data(sqlite3_context *);
const void *sqlite3_value_blob(sqlite3_value *);
int sqlite3_value_bytes(sqlite3_value *);
double sqlite3_value_double(sqlite3_value *);
sqlite3_int64 sqlite3_value_int64(sqlite3_value *);
const unsigned char *sqlite3_value_text(sqlite3_value *);
int sqlite3_value_type(sqlite3_value *);
int sqlite3_vtab_config(sqlite3 *, int, ...);

#endif
