// A file does not say which code page it is in, and statistical detectors need more text than a few place names.
// So a page fits only where every word that it gives is spelt as one of its languages spells, and the user is told.

/** A code page, and a word of the file as that page has it. */
export interface Reading {
  readonly encoding: string;
  readonly example: string;
}

const WORD_BYTES = /[A-Za-z\x80-\xff]+/g;
const WORDS_TO_JUDGE = 2000;
const LONGEST_WORD = 200;
const BYTES_TO_JUDGE = 1 << 20;
/** Signs that stand beside words, as opposed to the ones that a wrong page makes out of letters. */
const SIGNS = /[\u00a0\u00ad–—‘’“”„«»…°§·×®©™€]|(?<=m)[²³](?!\p{L})|£$|µ(?=[a-z]$)/gu;

/** Takes the accented letters of each language. A word keeps to one. */
function latin(...languages: string[]): (word: string) => boolean {
  const alphabets = languages.map((accented) => new RegExp(`^[a-z${accented}]*$`, "i"));
  const run = /[^a-z]{4}|^[^a-z]{2,}$/i;
  const lacksVowels = /^[b-df-hj-np-qs-tv-xzšž]{4,}$/i;
  return (word) =>
    alphabets.some((letters) => letters.test(word)) &&
    !run.test(word) &&
    !/[a-z](?![A-Z])\p{Lu}|[A-Z](?![A-Z])\p{Lu}[a-z]/u.test(word) &&
    !(lacksVowels.test(word) && /[šž]/i.test(word));
}

const hasWesternLetters = latin("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœšžÿºª");

/** Letters that other pages use much and Western names little count only where those languages put them. */
function western(word: string): boolean {
  const misplaced = /^[Èè]\p{L}|[aeiou]ø|øí|ì\p{L}|ão?[^aeos]|ñ(?![aeiouáéíóú])|º\p{L}|\p{L}{2}º/u;
  return hasWesternLetters(word) && !misplaced.test(word.replace(/ão/g, ""));
}

const hasCentralLetters = latin("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "äöüßçéë");

/** The Mac's ü is this page's ź, which in Polish seldom follows a consonant but d. */
function central(word: string): boolean {
  return hasCentralLetters(word) && !/[bcfghklmnpstvwz]ź/i.test(word);
}

function cyrillic(word: string): boolean {
  const spelt = /^(?:[А-ЯЁЄІЇҐЎ]?[а-яёєіїґў]*|[А-ЯЁЄІЇҐЎ]+|[A-Za-z]+|№)$/.test(word);
  return spelt && (!/[а-я]{3}/.test(word) || /[аеиоуыэюяёєіїъ]/i.test(word));
}

/** In the order of preference. */
const GUESSED: Record<string, (word: string) => boolean> = {
  "windows-1252": western,
  "windows-1250": central,
  "windows-1251": cyrillic,
  "windows-1254": latin("çğıİöşüâîû", "äöüßé"),
  macintosh: western,
};
const OFFERED = [...Object.keys(GUESSED), "windows-1253", "windows-1257", "shift_jis", "gbk", "big5", "euc-kr"];

/** The first different words that hold a byte outside ASCII. */
function findForeignWords(bytes: Uint8Array): Uint8Array[] {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 40);
  const sample = bytes.subarray(start, start + BYTES_TO_JUDGE);
  const text = Array.from(sample, (byte) => String.fromCharCode(byte)).join("");
  const words = new Map<string, Uint8Array>();
  for (const { 0: word, index } of text.matchAll(WORD_BYTES)) {
    if (/[\x80-\xff]/.test(word)) words.set(word, sample.subarray(index, index + Math.min(word.length, LONGEST_WORD)));
    if (words.size === WORDS_TO_JUDGE) break;
  }
  return [...words.values()];
}

/** What each of the common code pages makes of a file's words. */
export class CodePages {
  readonly #words: ReadonlyMap<string, readonly string[]>;

  constructor(bytes: Uint8Array) {
    const words = findForeignWords(bytes);
    // Streaming avoids a shortcut in Node 20 that takes windows-1252 for Latin-1.
    const decode = (encoding: string): string[] => {
      const decoder = new TextDecoder(encoding);
      return words.map((word) => decoder.decode(word, { stream: true }) + decoder.decode());
    };
    this.#words = new Map(OFFERED.map((encoding) => [encoding, decode(encoding)]));
  }

  /** The page under which the most words are those of these ids, if there is one under which any is. */
  match(ids: Iterable<string>): string | undefined {
    const known = new Set<string>();
    for (const id of ids) for (const word of id.match(/[A-Za-z\P{ASCII}]+/gu) ?? []) known.add(word);
    const counts = [...this.#words.values()].map((words) => words.filter((word) => known.has(word)).length);
    const most = Math.max(...counts);
    return most === 0 ? undefined : OFFERED[counts.indexOf(most)];
  }

  /** The pages that fit and differ, best first, each with the first word on which the first two disagree. */
  guess(): Reading[] {
    const fitting = [...this.#words].filter(
      ([encoding, words]) => encoding in GUESSED && words.every((word) => word.split(SIGNS).every(GUESSED[encoding])),
    );
    const texts = fitting.map(([, words]) => words.join(" "));
    const different = fitting.filter((_, index) => texts.indexOf(texts[index]) === index);
    const [first, second = first] = different.map(([, words]) => words);
    const telling = Math.max(0, first?.findIndex((word, index) => word !== second[index]) ?? 0);
    return different.map(([encoding, words]) => ({ encoding, example: words[telling] }));
  }

  /** Every page that gives text at all, for the user to choose from. */
  list(): Reading[] {
    const readings = [...this.#words].map(([encoding, [example = ""]]) => ({ encoding, example }));
    return readings.filter(({ example }) => example !== "" && !/[\uFFFD\p{Cc}\p{Co}]/u.test(example));
  }
}
