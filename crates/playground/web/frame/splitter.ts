// The bar between the editor and the tools, which the pointer or an arrow key moves.

/** The least and the most of the width that the editor takes, and the step of a key, in percent. */
const SHARE = { least: 20, most: 75, step: 5 };

export function connectSplitter(bar: HTMLElement): void {
  const move = (wanted: number) => {
    const share = Math.round(Math.min(SHARE.most, Math.max(SHARE.least, wanted)));
    bar.ariaValueNow = String(share);
    bar.parentElement?.style.setProperty("--editor-share", `${share}%`);
  };
  bar.onpointerdown = (event) => {
    event.preventDefault();
    bar.setPointerCapture(event.pointerId);
  };
  bar.onpointermove = (event) => {
    if (bar.hasPointerCapture(event.pointerId)) move((100 * event.clientX) / innerWidth);
  };
  bar.onkeydown = ({ key }) => {
    if (key === "ArrowLeft" || key === "ArrowRight")
      move((100 * bar.offsetLeft) / innerWidth + (key === "ArrowLeft" ? -SHARE.step : SHARE.step));
  };
}
