// Paints the board before Streamlit is loaded, which takes a browser several times as long.

const first = document.getElementById("first");
try {
  const { state, plan } = JSON.parse(first.querySelector("script").textContent);
  await Promise.all([import("./board/board.js"), document.fonts.load('1em "Source Sans"')]).then(([board]) => board.show(first.querySelector(".host"), state, plan));
  await new Promise((painted) => (document.hidden ? painted() : requestAnimationFrame(() => setTimeout(painted))));
} finally {
  const later = document.getElementById("streamlit");
  document.head.append(document.importNode(later.content, true));
}
