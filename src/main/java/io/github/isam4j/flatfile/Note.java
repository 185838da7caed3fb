package io.github.isam4j.flatfile;

/**
 * Something that indexing passed over or decided, which the file's owner may want to know.
 * Immutable.
 */
public final class Note {
  private final String text;
  private final Setting setting;

  Note(String text, Setting setting) {
    this.text = text;
    this.setting = setting;
  }

  /** {@return a sentence for people, whose wording may change} */
  public String text() {
    return text;
  }

  /** {@return what to state if the decision was wrong} */
  public Setting setting() {
    return setting;
  }

  /** {@return the text, and the method that changes its setting} */
  @Override
  public String toString() {
    return text + setting.advice();
  }
}
