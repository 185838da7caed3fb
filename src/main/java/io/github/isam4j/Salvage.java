package io.github.isam4j;

import io.github.isam4j.catalog.CatalogCheck;
import io.github.isam4j.engine.Engine;
import io.github.isam4j.engine.Settings;
import io.github.isam4j.repair.Salvager;
import io.github.isam4j.view.CodecNames;
import java.nio.file.Path;
import java.util.Objects;

/** Salvages the entries of an index, and then mends its catalog if it is a database. */
final class Salvage {
  private Salvage() {}

  static SalvageReport run(Path damaged, Path target, IsamOptions options) {
    Objects.requireNonNull(damaged, "damaged");
    Objects.requireNonNull(target, "target");
    Settings settings = options.withReadOnly(false).settings(options.fileSystem());
    Salvager.Result result = Engine.salvage(damaged, target, settings);
    boolean isDatabase = result.codecs().keys().equals(CodecNames.OF_DATABASE);
    return new SalvageReport(result, isDatabase ? CatalogCheck.mend(target, settings) : null);
  }
}
