package io.github.isam4j.benchmarks.limits;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.github.isam4j.Codec;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.error.DuplicateKeyException;
import io.github.isam4j.table.IsamTable;
import io.github.isam4j.table.SecondaryKey;
import io.github.isam4j.table.TableLoader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** What a secondary key costs on disk, in a heap far smaller than the table; and a real table. */
final class SecondaryKeys {
  private static final int RECORDS_FOR_EACH_VALUE = 1_000;
  private static final Path OUI = Path.of("/usr/share/ieee-data/oui.csv");

  private record Item(long id, String group) {}

  private record Vendor(long row, String assignment, String organization) {}

  private SecondaryKeys() {}

  static void check(Settings settings, Findings findings) throws IOException {
    measureKey(settings, findings, "ascending", id -> id);
    measureKey(settings, findings, "random", Scatter::of);
    // Only the tiny form may go without the file, so that it runs on any machine.
    if (Files.exists(OUI)) {
      checkVendors(settings, findings);
    } else if (settings.form() != Form.TINY) {
      throw new IllegalStateException("Found no " + OUI + ": install Debian's package ieee-data");
    }
  }

  /** The cost is what dropping the key gives back. A value's records are spread over the table. */
  private static void measureKey(
      Settings settings, Findings findings, String kind, LongUnaryOperator ids) {
    int valueCount = Math.max(10, settings.scaled(2_000));
    long count = (long) valueCount * RECORDS_FOR_EACH_VALUE;
    SecondaryKey<Item, String> group = SecondaryKey.of("group", Codec.STRING, Item::group);
    Path directory = settings.scratch("items");
    Codec<Item> items = Codec.record(Item.class);
    long withKey;
    try (var table = IsamTable.open(directory, Codec.LONG, items, Item::id, List.of(group));
        TableLoader<Long, Item> loader = table.loader()) {
      for (long i = 0; i < count; i++) {
        loader.add(new Item(ids.applyAsLong(i), groupName(i % valueCount)));
      }
      loader.commit();
      Answers.check(table.find(group, groupName(7)).size() == RECORDS_FOR_EACH_VALUE, "a find");
      withKey = table.stats().bytesOnDisk();
    }
    IsamTable.dropSecondaryKey(directory, group.name(), IsamOptions.defaults());
    try (var table = IsamTable.open(directory, Codec.LONG, items, Item::id, List.of())) {
      Answers.check(table.size() == count, "the size");
      findings.atMost(
          "Disk space of a secondary key, for each of %s records with %s primary keys"
              .formatted(Figures.exact(count), kind),
          (withKey - table.stats().bytesOnDisk()) / (double) count,
          12,
          "bytes");
    }
  }

  private static String groupName(long number) {
    return HexFormat.of().toHexDigits(Scatter.of(number + 1)).repeat(2).substring(0, 30);
  }

  private static void checkVendors(Settings settings, Findings findings) throws IOException {
    SecondaryKey<Vendor, String> organization =
        SecondaryKey.of("organization", Codec.STRING, Vendor::organization);
    SecondaryKey<Vendor, String> assignment =
        SecondaryKey.of("assignment", Codec.STRING, Vendor::assignment);
    List<Vendor> vendors = new ArrayList<>();
    try (CsvReader<NamedCsvRecord> rows = CsvReader.builder().ofNamedCsvRecord(OUI)) {
      for (NamedCsvRecord row : rows) {
        vendors.add(
            new Vendor(
                vendors.size() + 1, row.getField("Assignment"), row.getField("Organization Name")));
      }
    }
    Path directory = settings.scratch("vendors");
    try (var table = openVendors(directory, List.of(organization, assignment));
        TableLoader<Long, Vendor> loader = table.loader()) {
      vendors.forEach(loader::add);
      loader.commit();
      table.verify();
      List<Vendor> apple = table.find(organization, "Apple, Inc.");
      List<Vendor> shared = table.find(assignment, "080030");
      Answers.check(
          apple.equals(
              vendors.stream().filter(v -> v.organization().equals("Apple, Inc.")).toList()),
          "Apple");
      Answers.check(
          shared.equals(vendors.stream().filter(v -> v.assignment().equals("080030")).toList()),
          "080030");
      findings.count(
          "Records found for the organization \"Apple, Inc.\" among the "
              + Figures.exact(table.size())
              + " of `oui.csv`",
          apple.size(),
          "records");
      findings.count(
          "Records found for the assignment `080030`, so that a unique key on assignments is refused",
          shared.size(),
          "records");
    }
    try {
      openVendors(
              directory,
              List.of(
                  organization,
                  assignment,
                  SecondaryKey.unique("only", Codec.STRING, Vendor::assignment)))
          .close();
      Answers.check(false, "a unique key that the data breaks");
    } catch (DuplicateKeyException refusal) {
      System.err.println("As expected: " + refusal.getMessage());
    }
  }

  private static IsamTable<Long, Vendor> openVendors(
      Path directory, List<SecondaryKey<Vendor, ?>> keys) {
    return IsamTable.open(directory, Codec.LONG, Codec.record(Vendor.class), Vendor::row, keys);
  }
}
