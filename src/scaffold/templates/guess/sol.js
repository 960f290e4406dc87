let [low, high] = [1, 1e9];
const guess = () => Math.floor((low + high) / 2);
console.log(guess());
require("readline").createInterface({ input: process.stdin }).on("line", (reply) => {
  if (reply === "=") process.exit(0);
  if (reply === "<") high = guess() - 1;
  else low = guess() + 1;
  console.log(guess());
});
