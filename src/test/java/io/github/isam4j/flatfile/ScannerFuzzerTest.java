package io.github.isam4j.flatfile;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScannerFuzzerTest {
  @TempDir Path directory;

  @Test
  void anyBytesGiveRecordsOrARefusal() throws IOException {
    String[] pieces = {
      "a", "a", "b", ",", ",", ";", "\t", "|", "\"", "\"\"", "\n", "\n", "\r", "\r\n", " ", "#",
      "%", "\\", "\0", "é", "\uFEFF", "sep=", "1", "12", "2024", ".", "-", "/", ":", "e", "Mar",
      "(", ")"
    };
    var random = new Random(6);
    int records = 0;
    for (int round = 0; round < 4000; round++) {
      Charset charset = Charset.forName(round % 5 == 0 ? "UTF-16LE" : "UTF-8");
      var bytes = new ByteArrayOutputStream();
      for (int i = random.nextInt(60); i > 0; i--) {
        if (random.nextInt(80) == 0) {
          bytes.write(random.nextInt(256));
        }
        bytes.write(pieces[random.nextInt(pieces.length)].getBytes(charset));
      }
      records += ScannerFuzzer.check(write(bytes.toByteArray()), random.nextInt(18));
    }
    assertTrue(
        records > 5000, "Most inputs must get past detection, but there were only " + records);
  }

  private Path write(byte[] bytes) throws IOException {
    Path file = directory.resolve("data");
    Files.deleteIfExists(file); // Overwriting would make ext4 flush it each time.
    return Files.write(file, bytes);
  }
}
