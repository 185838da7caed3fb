package io.github.isam4j.benchmarks.report;

import io.github.isam4j.benchmarks.changes.Changes;
import io.github.isam4j.benchmarks.compression.Compression;
import io.github.isam4j.benchmarks.harness.Section;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.large.Large;

/** The benchmarks that have a peer, in the order in which they are published. */
enum Benchmark {
  COMPARISON("In cache"),
  CHANGES("Changes to a loaded store"),
  COMPRESSION("With compression"),
  LARGE("Larger than memory");

  final String title;

  Benchmark(String title) {
    this.title = title;
  }

  Section section(Settings settings) {
    return switch (this) {
      case COMPARISON -> new InCache(settings).section();
      case CHANGES -> new Changes(settings).section();
      case COMPRESSION -> new Compression(settings).section();
      case LARGE -> new Large(settings).section();
    };
  }
}
