// The service's refusals also advise those who use curl, which is no help on a page.

const ASIDE = /, (?:and with curl|as happens with curl) .*?(?=\.(?: |$))/g;
const ABOUT_CURL = /--data-binary|curl -[dF]/;

export function withoutCurl(detail) {
  const [cause, ...advice] = detail.replace(ASIDE, "").split(/(?<=\.) (?=[A-Z])/);
  return [cause, ...advice.filter((sentence) => !ABOUT_CURL.test(sentence))].join(" ");
}
