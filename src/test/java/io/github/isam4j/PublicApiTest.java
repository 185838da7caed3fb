package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the exported packages to the committed list of their signatures. */
class PublicApiTest {
  private static final Path PROMISED = Path.of("src/test/resources/public-api.txt");
  private static final Path CLASSES = Path.of("target/classes");

  @Test
  void thePublicApiIsThePromisedOne() throws Exception {
    Set<String> promised = new TreeSet<>(Files.readAllLines(PROMISED));
    Set<String> actual = exportedSignatures();
    assertEquals("", missing(promised, actual), "Promised signatures are gone or changed");
    if (Boolean.getBoolean("api.add")) {
      Files.write(PROMISED, actual);
    } else {
      assertEquals(
          "",
          missing(actual, promised),
          "These are new. To promise them for good: mvn test -Dtest=PublicApiTest -Dapi.add=true");
    }
  }

  @Test
  void removedChangedAndHiddenSignaturesAreCaught() {
    Collection<String> promised = sample(Released.class);
    assertEquals(
        """
        Sample: public class Sample
        Sample: public int Sample.hidden()
        Sample: public int Sample.removed()
        Sample: public java.util.List<java.lang.String> Sample.retyped()
        """,
        missing(promised, sample(Broken.class)));
  }

  public static class Released {
    public int kept() {
      return 0;
    }

    public int removed() {
      return 0;
    }

    public int hidden() {
      return 0;
    }

    public List<String> retyped() {
      return List.of();
    }
  }

  public static final class Broken {
    public int kept() {
      return 0;
    }

    int hidden() {
      return 0;
    }

    public List<Object> retyped() {
      return List.of();
    }
  }

  private static Collection<String> sample(Class<?> type) {
    return signatures(type).stream()
        .map(line -> line.replace(shorten(type.getName()), "Sample"))
        .sorted()
        .toList();
  }

  private static String missing(Collection<String> wanted, Collection<String> present) {
    return String.join(
        "",
        wanted.stream().filter(line -> !present.contains(line)).map(line -> line + "\n").toList());
  }

  private static Set<String> exportedSignatures() throws IOException, ClassNotFoundException {
    Set<String> signatures = new TreeSet<>();
    try (InputStream module = Files.newInputStream(CLASSES.resolve("module-info.class"))) {
      for (ModuleDescriptor.Exports exported : ModuleDescriptor.read(module).exports()) {
        if (!exported.isQualified()) {
          for (Class<?> type : classesOf(exported.source())) {
            signatures.addAll(signatures(type));
          }
        }
      }
    }
    return signatures;
  }

  private static List<Class<?>> classesOf(String packageName)
      throws IOException, ClassNotFoundException {
    List<Class<?>> classes = new ArrayList<>();
    try (var files =
        Files.newDirectoryStream(CLASSES.resolve(packageName.replace('.', '/')), "*.class")) {
      for (Path file : files) {
        String name = packageName + "." + file.getFileName().toString().replace(".class", "");
        Class<?> type = Class.forName(name, false, PublicApiTest.class.getClassLoader());
        if (Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getEnclosingClass)
            .allMatch(enclosing -> isVisible(enclosing.getModifiers()))) {
          classes.add(type);
        }
      }
    }
    return classes;
  }

  /** One line for each thing that a user's code may depend on, inherited members included. */
  private static List<String> signatures(Class<?> type) {
    List<String> lines = new ArrayList<>();
    int modifiers = type.getModifiers() & (Modifier.PUBLIC | Modifier.ABSTRACT | Modifier.FINAL);
    String kind = type.isInterface() ? "interface" : type.isEnum() ? "enum" : "class";
    String parameters =
        type.getTypeParameters().length == 0
            ? ""
            : Arrays.stream(type.getTypeParameters())
                .map(
                    variable ->
                        variable.getName()
                            + " extends "
                            + Arrays.stream(variable.getBounds()).map(Type::getTypeName).toList())
                .toList()
                .toString()
                .replace(" extends [java.lang.Object]", "");
    lines.add(Modifier.toString(modifiers) + " " + kind + " " + type.getName() + parameters);
    addMembers(type, type, lines);
    return lines.stream().map(line -> shorten(type.getName() + ": " + line)).toList();
  }

  private static void addMembers(Class<?> type, Class<?> declaring, List<String> lines) {
    Stream.<Member[]>of(
            declaring.getDeclaredConstructors(),
            declaring.getDeclaredMethods(),
            declaring.getDeclaredFields())
        .flatMap(Arrays::stream)
        .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
        .map(
            member ->
                member instanceof Field field
                    ? field.toGenericString()
                    : ((Executable) member).toGenericString())
        .map(
            line ->
                line.replace(declaring.getName() + ".", type.getName() + ".")
                    .replace("synchronized ", ""))
        .forEach(lines::add);
    Stream.concat(
            Stream.ofNullable(declaring.getGenericSuperclass()),
            Arrays.stream(declaring.getGenericInterfaces()))
        .filter(parent -> parent != Object.class)
        .forEach(
            parent -> {
              Class<?> raw =
                  (Class<?>)
                      (parent instanceof ParameterizedType generic ? generic.getRawType() : parent);
              if (isVisible(raw.getModifiers())) {
                lines.add("is a " + parent.getTypeName());
              } else {
                addMembers(type, raw, lines);
              }
            });
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static String shorten(String text) {
    return text.replace("io.github.isam4j.", "");
  }
}
