package io.github.isam4j.engine;

import io.github.isam4j.overflow.Appender;
import io.github.isam4j.reorganize.AutoReorganizer;
import io.github.isam4j.reorganize.Reorganizer;
import io.github.isam4j.reorganize.Thresholds;
import io.github.isam4j.reorganize.Workshop;
import io.github.isam4j.support.Cache;
import io.github.isam4j.view.Committer;

/** What an index that is open for writing has beside what a reader has. */
record Writers(
    Workshop shop, Committer committer, Reorganizer reorganizer, AutoReorganizer background) {
  static Writers of(Opened opened, Appender appender, Cache.Account cache, Settings settings) {
    var committer = new Committer(opened.container(), opened.generations(), appender);
    var shop =
        new Workshop(
            opened.container(),
            opened.generations(),
            opened.opener(),
            committer,
            cache,
            settings.segmentSize(),
            settings.sortBudgetBytes(),
            settings.listener());
    var reorganizer = new Reorganizer(shop);
    Thresholds thresholds = opened.container().isWritable() ? settings.thresholds() : null;
    return new Writers(
        shop,
        committer,
        reorganizer,
        new AutoReorganizer(shop, reorganizer, thresholds, settings.executor()));
  }
}
