/** An embeddable ISAM index: ordered, persistent and crash-safe. */
module io.github.isam4j {
  requires static org.jspecify;
  // Before Java 22, only Unsafe can release a mapping. Were this static, no modular application
  // would resolve the module, and all would do without mappings.
  requires jdk.unsupported;
  requires org.slf4j;

  exports io.github.isam4j;
  exports io.github.isam4j.database;
  exports io.github.isam4j.error;
  exports io.github.isam4j.flatfile;
  exports io.github.isam4j.storage;
  exports io.github.isam4j.table;
}
