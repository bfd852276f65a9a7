// Prints the points of each horizontal segment of an IFC file, as web-ifc computes them.
const fs = require("fs");
const { IfcAPI } = require("web-ifc");

async function main(path) {
  const api = new IfcAPI();
  await api.Init();
  const [alignment] = api.GetAllAlignments(api.OpenModel(fs.readFileSync(path)));
  console.log(JSON.stringify(alignment.horizontal.map(curve => curve.points.map(p => [p.x, p.y]))));
}

main(process.argv[2]);
