package io.github.isam4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.StorageException;
import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * A command's standard streams, in UTF-8. On a screen, control characters are shown rather than
 * obeyed; a pipe or a file gets results as they are.
 */
final class Terminal {
  /** Whoever read the output has gone, as {@code head} does. */
  static final class ClosedPipeException extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private static final long MAX_SORT_BYTES = 64 << 20;

  private final InputStream in;
  private final OutputStream out;
  private final PrintStream err;
  private final boolean outIsScreen;
  private final ProgressLine progress;

  Terminal(
      InputStream in,
      OutputStream out,
      OutputStream err,
      boolean outIsScreen,
      boolean errIsScreen) {
    this.in = in;
    this.out = new BufferedOutputStream(out, 64 * 1024);
    this.err = new PrintStream(err, true, UTF_8);
    this.outIsScreen = outIsScreen;
    this.progress = new ProgressLine(this.err, errIsScreen);
  }

  static Terminal ofProcess() {
    return new Terminal(
        System.in,
        new FileOutputStream(FileDescriptor.out),
        new FileOutputStream(FileDescriptor.err),
        isScreen("1"),
        isScreen("2"));
  }

  /** Java tells only whether input and output both are terminals. Linux tells of each stream. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isScreen(String descriptor) {
    String target = targetOf(descriptor);
    if (!target.isEmpty()) {
      return target.startsWith("/dev/pts/")
          || target.startsWith("/dev/tty")
          || target.equals("/dev/console");
    }
    Console console = System.console();
    try {
      // From Java 22 on, there may be a console where there is no terminal.
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  /** What a file descriptor is open on, or empty where the system does not say. */
  private static String targetOf(String descriptor) {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd", descriptor)).toString();
    } catch (IOException | UnsupportedOperationException e) {
      return "";
    }
  }

  InputStream in() {
    return in;
  }

  ProgressLine progress() {
    return progress;
  }

  /** Options that show long work on the screen. A command has the heap to itself, to sort in. */
  IsamOptions options() {
    long sortBytes = Math.min(MAX_SORT_BYTES, Runtime.getRuntime().maxMemory() / 3);
    return IsamOptions.defaults().withProgressListener(progress).withSortMemoryBytes(sortBytes);
  }

  void printLine(String text) {
    if (outIsScreen) {
      progress.clear();
    }
    try {
      out.write((outIsScreen ? harmless(text) : text).getBytes(UTF_8));
      out.write('\n');
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Writes a message to standard error. */
  void tell(String text) {
    progress.clear();
    err.print(harmless(text).concat("\n"));
    err.flush();
  }

  void flush() {
    progress.clear();
    try {
      out.flush();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Lets the results that came before a failure appear before its message. */
  void flushAfterFailure() {
    try {
      flush();
    } catch (ClosedPipeException | StorageException e) {
      // The first failure is the one to report.
    }
  }

  /** Java has no error number, and the system's message may be in any language. */
  private static RuntimeException failure(IOException cause) {
    if (String.valueOf(cause.getMessage()).contains("pipe") || targetOf("1").startsWith("pipe:")) {
      return new ClosedPipeException();
    }
    return new StorageException("Cannot write the output: " + cause.getMessage(), cause);
  }

  /** The escapes are those of JSON, so that JSON stays valid. */
  private static String harmless(String text) {
    var shown = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean isLayout = c == '\n' || c == '\t' || text.startsWith("\r\n", i);
      boolean reordersText = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
      if ((Character.isISOControl(c) && !isLayout) || reordersText) {
        shown.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        shown.append(c);
      }
    }
    return shown.toString();
  }
}
