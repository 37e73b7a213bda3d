// Draws the model with its own depth buffer, so that it needs no WebGL and prints as it is seen.
document.querySelectorAll("canvas").forEach(function ({ id }) {
  const model = JSON.parse(document.getElementById(id + "-data").textContent);
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const points = new Float32Array(bytes(model.points).buffer);
  const faces = new Uint32Array(bytes(model.faces).buffer);
  const shades = model.arrays.map((array) => bytes(array.shades));
  const [canvas, choice, whole, edges, scale] = ["", "-field", "-whole", "-edges", "-scale"].map(
    (name) => document.getElementById(id + name));
  const { width, height } = canvas, context = canvas.getContext("2d");
  const image = context.createImageData(width, height), pixels = image.data;
  const depth = new Float32Array(width * height), seen = new Float32Array(points.length);
  const view = { turn: 0.35 + model.start, tilt: 0.85, zoom: 1 };

  const stops = [[48, 60, 170], [30, 160, 225], [70, 215, 120], [240, 215, 50], [200, 35, 25]];
  const palette = Array.from({ length: 256 }, (_, shade) => {
    if (shade === 255) return [200, 200, 200];
    const at = (4 * shade) / 255, k = Math.floor(at);
    return stops[k].map((value, c) => value + (at - k) * (stops[k + 1][c] - value));
  });
  scale.style.background = `linear-gradient(to right, ${stops.map((rgb) => `rgb(${rgb})`)})`;

  function bounds(images) {
    const low = [Infinity, Infinity, Infinity], high = low.map((value) => -value);
    for (const m of images) for (let i = 0; i < points.length; i += 3) {
      const x = points[i], y = points[i + 1];
      [x * m[0] + y * m[2], x * m[1] + y * m[3], points[i + 2]].forEach((value, k) => {
        low[k] = Math.min(low[k], value);
        high[k] = Math.max(high[k], value);
      });
    }
    return { centre: low.map((v, k) => (v + high[k]) / 2), size: Math.hypot(...low.map((v, k) => high[k] - v)) };
  }
  const sets = [[[1, 0, 0, 1]], model.images], boxes = [];

  // Corners a and c are across the face, so the side between them is no line of the mesh.
  function triangle(a, b, c, sa, sb, sc, light, lines) {
    const ax = seen[a], ay = seen[a + 1], bx = seen[b], by = seen[b + 1], cx = seen[c], cy = seen[c + 1];
    const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    if (!area) return;
    const nearA = lines * Math.hypot(cx - bx, cy - by) / Math.abs(area);
    const nearC = lines * Math.hypot(bx - ax, by - ay) / Math.abs(area);
    const right = Math.min(Math.max(ax, bx, cx), width - 1), bottom = Math.min(Math.max(ay, by, cy), height - 1);
    for (let y = Math.max(Math.ceil(Math.min(ay, by, cy)), 0); y <= bottom; y++) {
      for (let x = Math.max(Math.ceil(Math.min(ax, bx, cx)), 0); x <= right; x++) {
        const wa = ((bx - x) * (cy - y) - (cx - x) * (by - y)) / area;
        const wb = ((cx - x) * (ay - y) - (ax - x) * (cy - y)) / area, wc = 1 - wa - wb;
        if (wa < -1e-6 || wb < -1e-6 || wc < -1e-6) continue;
        const at = y * width + x, z = wa * seen[a + 2] + wb * seen[b + 2] + wc * seen[c + 2];
        if (z <= depth[at]) continue;
        depth[at] = z;
        const rgb = palette[Math.round(wa * sa + wb * sb + wc * sc)];
        const bright = lines && (wa < nearA || wc < nearC) ? 0.55 * light : light;
        for (let k = 0; k < 3; k++) pixels[4 * at + k] = bright * rgb[k];
      }
    }
  }

  function brightness(a, b, c, d) {
    const [ux, uy, uz] = [seen[c] - seen[a], seen[c + 1] - seen[a + 1], seen[c + 2] - seen[a + 2]];
    const [vx, vy, vz] = [seen[d] - seen[b], seen[d + 1] - seen[b + 1], seen[d + 2] - seen[b + 2]];
    const facing = ux * vy - uy * vx;
    return 0.6 + (0.4 * Math.abs(facing)) / (Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, facing) || 1);
  }

  function draw() {
    const which = Number(whole.checked), shade = shades[choice.selectedIndex];
    const { centre, size } = (boxes[which] ??= bounds(sets[which]));
    const [ct, st, ce, se] = [Math.cos(view.turn), Math.sin(view.turn), Math.cos(view.tilt), Math.sin(view.tilt)];
    const zoom = (0.98 * view.zoom * height) / size, lines = edges.checked ? 0.55 : 0;
    pixels.fill(255);
    depth.fill(-Infinity);
    for (const m of sets[which]) {
      for (let i = 0; i < points.length; i += 3) {
        const x = points[i] * m[0] + points[i + 1] * m[2] - centre[0];
        const y = points[i] * m[1] + points[i + 1] * m[3] - centre[1];
        const z = points[i + 2] - centre[2], away = ct * y - st * x;
        seen[i] = width / 2 + zoom * (ct * x + st * y);
        seen[i + 1] = height / 2 - zoom * (se * away + ce * z);
        seen[i + 2] = zoom * (se * z - ce * away);
      }
      for (let f = 0; f < faces.length; f += 4) {
        const a = 3 * faces[f], b = 3 * faces[f + 1], c = 3 * faces[f + 2], d = 3 * faces[f + 3];
        const light = brightness(a, b, c, d);
        triangle(a, b, c, shade[f], shade[f + 1], shade[f + 2], light, lines);
        triangle(c, d, a, shade[f + 2], shade[f + 3], shade[f], light, lines);
      }
    }
    context.putImageData(image, 0, 0);
    model.arrays[choice.selectedIndex].ends.forEach((text, k) => {
      document.getElementById(id + "-ends").children[k].textContent = text;
    });
  }

  let waiting = false;
  function redraw() {
    if (!waiting) setTimeout(() => { waiting = false; draw(); });
    waiting = true;
  }
  function move(turn, tilt, zoom, event) {
    view.turn += turn;
    view.tilt += tilt;
    view.zoom = Math.min(Math.max(view.zoom * zoom, 0.3), 30);
    event.preventDefault();
    redraw();
  }
  canvas.addEventListener("pointermove", (event) => {
    if (event.buttons) move(-event.movementX / 150, event.movementY / 150, 1, event);
  });
  canvas.addEventListener("wheel", (event) => {
    if (document.activeElement === canvas) move(0, 0, Math.exp(-event.deltaY / 600), event);
  }, { passive: false });
  const keys = {
    ArrowLeft: [0.2, 0, 1], ArrowRight: [-0.2, 0, 1], ArrowUp: [0, -0.2, 1], ArrowDown: [0, 0.2, 1],
    "+": [0, 0, 1.25], "-": [0, 0, 0.8],
  };
  canvas.addEventListener("keydown", (event) => keys[event.key] && move(...keys[event.key], event));
  for (const control of [choice, whole, edges]) control.addEventListener("change", redraw);
  whole.parentElement.hidden = model.images.length < 2;
  draw();
});
