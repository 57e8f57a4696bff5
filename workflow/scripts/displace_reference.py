from posbind.electronic.hessian import hessian_products, write_products
from posbind.running import rule
from posbind.storage import read_geometry

with rule(snakemake) as header:
    products = hessian_products(
        minimum=read_geometry(snakemake.input.minimum)[0],
        basis=snakemake.params.basis,
        memory_mb=snakemake.resources.mem_mb,
        part=int(snakemake.wildcards.part) - 1,
        parts=int(snakemake.wildcards.parts),
    )
    write_products(snakemake.output[0], products, header)
