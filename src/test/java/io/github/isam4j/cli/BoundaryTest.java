package io.github.isam4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.github.isam4j.flatfile.key.TextKey;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** The command line is compiled with the library, so the compiler does not keep the two apart. */
class BoundaryTest {
  private static final String CLI = Isam.class.getPackageName();
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.github.isam4j");

  @Test
  void theCommandLineUsesOnlyThePublicApi() throws IOException {
    assertTrue(MAIN.contain(Isam.class));
    assertEquals(List.of(), usesOfInternals(MAIN));
    assertEquals(1, usesOfInternals(new ClassFileImporter().importClasses(Offender.class)).size());
  }

  interface Offender {
    TextKey internal();
  }

  @Test
  void theLibraryUsesNoneOfTheCommandLinesLibraries() {
    assertEquals(
        List.of(),
        uses(
            MAIN,
            user -> !user.equals(CLI),
            used -> !used.matches("|(java|sun|io.github.isam4j|org.slf4j|org.jspecify)\\b.*")));
  }

  private static List<String> usesOfInternals(JavaClasses classes) throws IOException {
    Set<String> allowed = new HashSet<>(Set.of(CLI));
    try (var module = Files.newInputStream(Path.of("target/classes/module-info.class"))) {
      ModuleDescriptor.read(module).exports().forEach(exported -> allowed.add(exported.source()));
    }
    return uses(
        classes,
        CLI::equals,
        used -> used.startsWith("io.github.isam4j") && !allowed.contains(used));
  }

  /** The predicates take the names of packages. */
  private static List<String> uses(
      JavaClasses classes, Predicate<String> user, Predicate<String> used) {
    return classes.stream()
        .filter(type -> user.test(type.getPackageName()))
        .map(JavaClass::getDirectDependenciesFromSelf)
        .flatMap(Set::stream)
        .filter(use -> used.test(use.getTargetClass().getPackageName()))
        .map(Dependency::getDescription)
        .toList();
  }
}
