// Takes the board over from the first screen.

export default async function ({ parentElement, data }) {
  const { show } = await import(`${location.origin}${data.assets}/board/board.js`);
  await show(parentElement, data);
  if (parentElement.querySelector(".board")) document.getElementById("first")?.remove();
}
