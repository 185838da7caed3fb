/** An embeddable ISAM index: ordered, persistent and crash-safe. */
module io.github.isam4j {
  requires static org.jspecify;
  requires jdk.unsupported; // Before Java 22, only Unsafe can release a mapping.
  requires org.slf4j;

  exports io.github.isam4j;
  exports io.github.isam4j.error;
  exports io.github.isam4j.flatfile;
  exports io.github.isam4j.storage;
  exports io.github.isam4j.table;
}
