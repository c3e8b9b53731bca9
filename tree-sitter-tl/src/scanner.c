// Empty tokens that end what the text left open, so that a missing bracket or `end` costs one
// line or one item and never the rest of the file. The scanner keeps no state.

#include "tree_sitter/parser.h"

#include <string.h>

enum TokenType { UNCLOSED, UNCLOSED_BODY, END_OF_INPUT, RECOVERING };

enum { WORD_SIZE = 12 };

// The same characters as the grammar's extras.
static bool is_space(int32_t c) {
  if (c < 0x80) return c == ' ' || c == '\t' || c == '\f' || c == '\v';
  return c == 0xa0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200b) || c == 0x2028 || c == 0x2029 ||
         c == 0x202f || c == 0x205f || c == 0x3000 || c == 0xfeff;
}

static bool is_line_end(int32_t c) { return c == '\n' || c == '\r'; }

static bool is_letter(int32_t c) {
  // Most symbols lie between the arrows and the ideographic space.
  bool is_symbol = c >= 0x2190 && c <= 0x3000;
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         (c >= 0xc0 && !is_symbol && !is_space(c));
}

static bool is_name_part(int32_t c) { return is_letter(c) || (c >= '0' && c <= '9'); }

static bool pass_spaces(TSLexer *lexer) {
  bool any = is_space(lexer->lookahead);
  while (is_space(lexer->lookahead)) lexer->advance(lexer, false);
  return any;
}

// Keeps only the start of a long name, which is then no keyword.
static void read_word(TSLexer *lexer, char word[WORD_SIZE]) {
  size_t length = 0;
  for (; is_name_part(lexer->lookahead); lexer->advance(lexer, false)) {
    if (length < WORD_SIZE - 1) word[length++] = lexer->lookahead < 128 ? lexer->lookahead : '?';
  }
  word[length] = '\0';
}

static bool is(const char *word, const char *keyword) { return strcmp(word, keyword) == 0; }

// Whether `word` and what follows it are `table Name(`, `draft table` or `define(`.
static bool starts_routine(TSLexer *lexer, const char *word) {
  char next[WORD_SIZE];
  if (is(word, "define")) return lexer->lookahead == '(';
  if (!is(word, "table") && !is(word, "draft")) return false;
  if (!pass_spaces(lexer)) return false;
  if (lexer->lookahead == '`') return is(word, "table");
  read_word(lexer, next);
  return is(word, "draft") ? is(next, "table") : next[0] != '\0' && lexer->lookahead == '(';
}

// These words are names too, so they count only at the margin and before another operand.
static bool starts_line_item(TSLexer *lexer, const char *word) {
  bool is_keyword = is(word, "eval") || is(word, "test") || is(word, "type") || is(word, "var") ||
                    is(word, "use") || is(word, "formula") || is(word, "const") ||
                    is(word, "property");
  if (!is_keyword || !pass_spaces(lexer)) return false;
  int32_t c = lexer->lookahead;
  return is_name_part(c) || c == '"' || c == '`' || c == '(';
}

// Whether the next line cannot belong to the open group or body.
static bool next_line_starts_anew(TSLexer *lexer, bool in_group) {
  char word[WORD_SIZE];
  if (lexer->lookahead == '\r') lexer->advance(lexer, false);
  if (lexer->lookahead == '\n') lexer->advance(lexer, false);
  bool indented = pass_spaces(lexer);
  if (lexer->lookahead == '|') return in_group;
  read_word(lexer, word);
  if (is(word, "end")) return in_group;
  return starts_routine(lexer, word) || (in_group && !indented && starts_line_item(lexer, word));
}

bool tree_sitter_tl_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  if (valid[RECOVERING]) return false;
  lexer->mark_end(lexer);
  pass_spaces(lexer);
  if (valid[END_OF_INPUT]) {
    lexer->result_symbol = END_OF_INPUT;
    // A row that kept its line end would hide the start of the next routine from UNCLOSED_BODY.
    return lexer->eof(lexer) ||
           (is_line_end(lexer->lookahead) && next_line_starts_anew(lexer, false));
  }
  lexer->result_symbol = valid[UNCLOSED] ? UNCLOSED : UNCLOSED_BODY;
  if (lexer->eof(lexer)) return true;
  return is_line_end(lexer->lookahead) && next_line_starts_anew(lexer, valid[UNCLOSED]);
}

void *tree_sitter_tl_external_scanner_create(void) { return NULL; }

void tree_sitter_tl_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_tl_external_scanner_serialize(void *payload, char *buffer) {
  (void)payload;
  (void)buffer;
  return 0;
}

void tree_sitter_tl_external_scanner_deserialize(void *payload, const char *buffer, unsigned size) {
  (void)payload;
  (void)buffer;
  (void)size;
}
