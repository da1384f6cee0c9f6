/** The longest round distance that fits in `mostPixels`: the length of its bar, and its label. */
export function scaleBar(metresPerPixel, mostPixels) {
  const most = mostPixels * metresPerPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((digit) => digit * power <= most) ?? 1);
  return { pixels: metres / metresPerPixel, label: metres < 1000 ? `${metres} m` : `${metres / 1000} km` };
}
