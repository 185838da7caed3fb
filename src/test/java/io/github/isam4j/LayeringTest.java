package io.github.isam4j;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import io.github.isam4j.table.IsamTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LayeringTest {
  private static final String ROOT = "io.github.isam4j";

  /** Lowest first. A package may use those of lower layers, and none beside it. */
  private static final List<Set<String>> LAYERS =
      List.of(
          Set.of("error", "support"),
          Set.of("storage"),
          Set.of("entry"),
          Set.of("format"),
          Set.of("compression"),
          Set.of("prime", "overflow", "sort"),
          Set.of("view"),
          Set.of("formatone"),
          Set.of("reorganize", "repair"),
          Set.of("engine"),
          Set.of("catalog", "codec", "map"),
          Set.of(""),
          Set.of("flatfile.key"),
          Set.of("table.layout", "flatfile.scan"),
          Set.of("table", "flatfile"),
          Set.of("database"),
          Set.of("cli", "example"));

  /** Each of these interfaces is a part of the package that it opens up. */
  private static final Map<String, String> ACCESSES =
      Map.of(ROOT + ".access.IndexAccess", "", ROOT + ".access.TableAccess", "table");

  /** The other three read or write files that are the user's own, and not an index's. */
  private static final ArchRule NO_FILE_IO =
      noClasses()
          .that()
          .resideOutsideOfPackages(
              ROOT + ".storage..", ROOT + ".flatfile..", ROOT + ".cli..", ROOT + ".example..")
          .should()
          .dependOnClassesThat()
          .haveNameMatching(
              "java\\.io\\.(File.*|RandomAccessFile)|java\\.nio\\.channels\\..*"
                  + "|java\\.nio\\.file\\.(Files|FileSystems?|spi\\..*)");

  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages(ROOT);

  @Test
  void importsRunDownward() {
    assertEquals(List.of(), upwardDependencies(LIBRARY));
  }

  /** {@link Codec}'s constants and factories must return classes that implement it. */
  @Test
  void importsRunDownwardBetweenTheFilesOfTheRootPackage() {
    assertEquals(Set.of("BuiltInCodecs", "Codec"), filesInCycles(usesBetweenRootFiles(LIBRARY)));
  }

  @Test
  void aCycleIsCaughtHoweverLongItIs() {
    var uses = usesBetweenRootFiles(LIBRARY);
    // The index reaches a tuple only through other files, and one step is a nested class's.
    uses.put("Tuple", Set.of("IsamIndex"));
    assertTrue(filesInCycles(uses).containsAll(Set.of("IsamIndex", "Loader", "Range", "Tuple")));
    assertFalse(filesInCycles(uses).contains("Cursor"));
  }

  @Test
  void onlyStorageTouchesAnIndexsFiles() {
    NO_FILE_IO.check(LIBRARY);
  }

  @Test
  void bothRulesCatchAnOffender() {
    JavaClasses offender = new ClassFileImporter().importClasses(Offender.class);
    assertFalse(upwardDependencies(offender).isEmpty());
    assertTrue(NO_FILE_IO.evaluate(offender).hasViolation());
  }

  interface Offender {
    default boolean reachUpAndOut(IsamTable<?, ?> table, Path path) {
      return table.size() > 0 && Files.exists(path);
    }
  }

  private static List<String> upwardDependencies(JavaClasses classes) {
    return classes.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
        .filter(use -> !isAllowed(partOf(use.getOriginClass()), partOf(use.getTargetClass())))
        .map(Dependency::getDescription)
        .toList();
  }

  private static Map<String, Set<String>> usesBetweenRootFiles(JavaClasses classes) {
    return classes.stream()
        .filter(type -> type.getPackageName().equals(ROOT))
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(use -> use.getTargetClass().getPackageName().equals(ROOT))
        .filter(use -> !fileOf(use.getOriginClass()).equals(fileOf(use.getTargetClass())))
        .collect(
            groupingBy(
                use -> fileOf(use.getOriginClass()),
                HashMap::new,
                mapping(use -> fileOf(use.getTargetClass()), toSet())));
  }

  private static String fileOf(JavaClass type) {
    return type.getBaseComponentType().getName().replaceAll(".*\\.|\\$.*", "");
  }

  private static Set<String> filesInCycles(Map<String, Set<String>> uses) {
    return uses.keySet().stream()
        .filter(file -> reachedFrom(file, uses, new HashSet<>()).contains(file))
        .collect(toSet());
  }

  private static Set<String> reachedFrom(
      String file, Map<String, Set<String>> uses, Set<String> reached) {
    for (String used : uses.getOrDefault(file, Set.of())) {
      if (reached.add(used)) {
        reachedFrom(used, uses, reached);
      }
    }
    return reached;
  }

  private static boolean isAllowed(String user, String used) {
    return layerOf(user) > layerOf(used) || user.equals(used);
  }

  private static String partOf(JavaClass type) {
    return ACCESSES.getOrDefault(
        type.getName(), type.getPackageName().substring(ROOT.length()).replaceFirst("^\\.", ""));
  }

  private static int layerOf(String part) {
    return IntStream.range(0, LAYERS.size())
        .filter(layer -> LAYERS.get(layer).contains(part))
        .findFirst()
        .orElseThrow(() -> new AssertionError("Give the package '" + part + "' a layer"));
  }
}
